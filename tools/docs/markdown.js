import { readFileSync } from 'node:fs';
import { parsers } from 'prettier/plugins/markdown';

export const flatten = (node) => [node, ...(node.children ?? []).flatMap(flatten)];

/** Every node of a Markdown file's syntax tree, in reading order. */
export const markdownNodes = (file) => flatten(parsers.markdown.parse(readFileSync(file, 'utf8')));
