// The elements of Quantum ESPRESSO's XML, whose values are checked as they are taken.
import { InputError, parseFortranNumber, type Source, type Vec3, vec3 } from '@hall/core';
import { quoted, readLines } from '@hall/core/formats';
import { XMLParser } from 'fast-xml-parser';

export const damagedRun = (problem: string, file: string): InputError =>
  new InputError(
    `${problem}, so this is not the whole result of pw.x`,
    'Let pw.x, of version 6.2 or later, run to its end.',
    { file },
  );

/** Every child is a list, and attributes begin with @. */
type Parsed = Record<string, unknown>;

export class Element {
  constructor(
    private readonly node: Parsed,
    private readonly file: string,
    private readonly name = '',
  ) {}

  all(name: string): Element[] {
    return ((this.node[name] as Parsed[] | undefined) ?? []).map(
      (child) => new Element(child, this.file, name),
    );
  }

  one(...path: string[]): Element {
    return path.reduce(
      (parent: Element, name) => parent.all(name)[0] ?? this.damaged(`<${name}> is missing`),
      this,
    );
  }

  text(attribute?: string): string | undefined {
    return this.node[attribute ? `@${attribute}` : '#text'] as string | undefined;
  }

  flag(name: string): boolean {
    const text = this.all(name)[0]?.text() ?? 'false';
    if (text === 'true' || text === 'false') return text === 'true';
    return this.damaged(`<${name}> is ${quoted(text)}`);
  }

  numbers(count?: number, attribute?: string): number[] {
    const values = (this.text(attribute) ?? '').trim().split(/\s+/).map(parseFortranNumber);
    return values.every((value) => value !== undefined) && values.length === (count ?? values.length)
      ? values
      : this.damaged(`<${this.name}> lacks its ${attribute ?? 'numbers'}`);
  }

  /** The children called `name`, which must be as many as is `stated`, if that is known. */
  counted(name: string, stated?: string): Element[] {
    const found = this.all(name);
    if (found.length > 0 && found.length === Number(stated ?? found.length)) return found;
    return this.damaged(`<${this.name}> has the wrong number of <${name}>`);
  }

  vector(): Vec3 {
    const values = this.numbers(3);
    return vec3((axis) => values[axis]);
  }

  counts(prefix: string): Vec3 {
    return vec3((axis) => this.numbers(1, `${prefix}${axis + 1}`)[0]);
  }

  damaged(problem: string): never {
    throw damagedRun(problem, this.file);
  }
}

export async function rootOf(source: Source): Promise<Element> {
  const text = (await readLines(source)).map((line) => line.text).join('\n');
  const parser = new XMLParser({
    ...{ ignoreAttributes: false, attributeNamePrefix: '@', removeNSPrefix: true, processEntities: false },
    ...{
      parseTagValue: false,
      alwaysCreateTextNode: true,
      isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
    },
  });
  try {
    return new Element(parser.parse(text, true), source.name);
  } catch {
    return new Element({}, source.name).damaged('the XML is cut short or damaged');
  }
}
