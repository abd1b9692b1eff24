// Ways to damage a file. Each takes its bytes as Latin-1 text and `pick(n)`, a whole number below n,
// and returns the damaged text and what was done.

const TOKEN = /"(?:[^"\\\n]|\\.)*"|[^\s,:=;[\]{}<>"]+/g;
const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?/g;
const INTEGER = /(?<![\w.+-])[-+]?\d+(?![\w.])/g;
const COUNTS = [
  '0',
  '-1',
  '1',
  '2',
  '7',
  '999',
  '-999',
  '100000',
  '2147483648',
  '99999999999999999999',
  '2.5',
];
const REALS = ['0', '-0.0', '-1', '1e-320', '1e-30', '1e9', '1e30', '1e308', '-1e308', '1e999', '1,5', '1/0'];
const WORDS = [
  '*******',
  'NaN',
  'Infinity',
  '-',
  '.',
  '?',
  '""',
  "'",
  '"',
  'null',
  '[]',
  '{}',
  'true',
  '0x10',
];
const NAMES = ['constructor', '__proto__', '"constructor"', '999999999*1', '<b>&', '\xe9\xff'];
const INT32 = [0, -1, 1, 3, 1000, 1e6, 2 ** 31 - 1, -(2 ** 31)];
const FLOAT64 = [NaN, Infinity, 1e308, -1e30, 0];

/** Half of all picks favour the start of a file, where its counts are. */
const place = (length, pick) => pick(pick(2) ? length : Math.min(length, 2 ** (1 + pick(8))));
const splice = (text, start, length, insert) => text.slice(0, start) + insert + text.slice(start + length);

const onLines = (what, change) => (text, pick) => {
  const lines = text.split('\n');
  const [at, other] = [place(lines.length, pick), pick(lines.length)];
  change(lines, at, other);
  return [lines.join('\n'), what(at + 1, other + 1)];
};

const onMatch = (pattern, replace) => (text, pick) => {
  const matches = [...text.matchAll(pattern)];
  if (matches.length === 0) return flipBit(text, pick);
  const { 0: old, index } = matches[place(matches.length, pick)];
  const insert = replace(old, (choices) => choices[pick(choices.length)], matches);
  const line = text.slice(0, index).split('\n').length;
  return [splice(text, index, old.length, insert), `‹${old}› became ‹${insert}› in line ${line}`];
};

const onWord = (values, size, write) => (text, pick) => {
  const [at, value, word] = [place(text.length, pick), values[pick(values.length)], Buffer.alloc(size)];
  // Half of the words are aligned. In Fortran's records, text may shift the rest.
  const start = pick(2) ? at - (at % 4) : at;
  word[write](value);
  return [splice(text, start, size, word.toString('latin1')), `${write}(${value}) at byte ${start}`];
};

function flipBit(text, pick) {
  const [at, bit] = [place(text.length, pick), pick(8)];
  const flipped = String.fromCharCode(text.charCodeAt(at) ^ (1 << bit));
  return [splice(text, at, 1, flipped), `bit ${bit} of byte ${at} flipped`];
}

function truncate(text, pick) {
  const length = place(text.length, pick);
  return [text.slice(0, length), `cut to ${length} bytes`];
}

function dropBytes(text, pick) {
  const [at, count] = [place(text.length, pick), 2 ** pick(7)];
  return [splice(text, at, count, ''), `${count} bytes dropped at byte ${at}`];
}

export const BINARY_MUTATIONS = [
  flipBit,
  truncate,
  dropBytes,
  onWord(INT32, 4, 'writeInt32LE'),
  onWord(FLOAT64, 8, 'writeDoubleLE'),
];

export const TEXT_MUTATIONS = [
  flipBit,
  truncate,
  dropBytes,
  onLines(
    (at) => `line ${at} deleted`,
    (lines, at) => lines.splice(at, 1),
  ),
  onLines(
    (at) => `line ${at} repeated`,
    (lines, at) => lines.splice(at, 0, lines[at]),
  ),
  onLines(
    (at, other) => `lines ${at} and ${other} swapped`,
    (lines, at, other) => ([lines[at], lines[other]] = [lines[other], lines[at]]),
  ),
  onMatch(INTEGER, (_, choose) => choose(COUNTS)),
  onMatch(INTEGER, (old, choose) => String(Number(old) + choose([-1, 1]))),
  onMatch(NUMBER, (_, choose) => choose(REALS)),
  onMatch(NUMBER, (_, choose) => choose(WORDS)),
  onMatch(TOKEN, (old, choose) => choose(['', `${old} ${old}`, `${old}\n`])),
  onMatch(TOKEN, (_, choose) => choose([...WORDS, ...NAMES])),
  onMatch(TOKEN, (_, choose, matches) => choose(matches)[0]),
];
