/** All that the parsers of flags need of commander. */
export class InvalidArgumentError extends Error {}
