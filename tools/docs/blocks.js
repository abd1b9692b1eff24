import { markdownNodes } from './markdown.js';

const NOT_RUN = /^<!-- not run: \S.* -->$/;

/**
 * The code blocks of a Markdown file, as `{ language, code, line, skipped }`. `line` is that of the opening fence.
 * A block is skipped if `<!-- not run: REASON -->` stands just before it.
 */
export function codeBlocks(markdownFile) {
  const nodes = markdownNodes(markdownFile);
  return nodes.flatMap(({ type, lang, value, position }, index) => {
    if (type !== 'code') return [];
    const before = nodes[index - 1];
    const skipped = before.type === 'html' && NOT_RUN.test(before.value);
    return [{ language: lang ?? '', code: value, line: position.start.line, skipped }];
  });
}
