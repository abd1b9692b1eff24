// Numbers that were copied from a typeset page have a minus sign, a dash or a hyphen that is not ASCII's.
export const TYPOGRAPHIC_MINUS = /[\u2010-\u2014\u2212\ufe63\uff0d]/g;

/** Between two digits a dash may mean a range, and stays. */
const AS_SIGN = new RegExp(`(?<![\\d.)])${TYPOGRAPHIC_MINUS.source}(?=[\\d.])`, 'g');

export const plainMinus = (text: string): string => text.replace(AS_SIGN, '-');
