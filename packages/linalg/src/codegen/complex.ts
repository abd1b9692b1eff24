import type { Real } from './values.js';

/** A staged complex number. */
export class Complex {
  constructor(
    readonly re: Real,
    readonly im: Real,
  ) {}

  set(other: Complex): void {
    this.re.set(other.re);
    this.im.set(other.im);
  }

  conjugate(): Complex {
    return new Complex(this.re, this.im.neg());
  }

  scale(factor: Real | number): Complex {
    return new Complex(this.re.mul(factor), this.im.mul(factor));
  }

  add(other: Complex): Complex {
    return new Complex(this.re.add(other.re), this.im.add(other.im));
  }

  sub(other: Complex): Complex {
    return new Complex(this.re.sub(other.re), this.im.sub(other.im));
  }

  timesI(): Complex {
    return new Complex(this.im.neg(), this.re);
  }

  mul({ re, im }: Complex): Complex {
    return new Complex(this.re.mul(re).sub(this.im.mul(im)), this.re.mul(im).add(this.im.mul(re)));
  }

  squaredNorm(): Real {
    return this.re.mul(this.re).add(this.im.mul(this.im));
  }

  /** this + a·b */
  plusProduct(a: Complex, b: Complex): Complex {
    return new Complex(
      this.re.plusPair(a.re.mul(b.re), 'sub', a.im.mul(b.im)),
      this.im.plusPair(a.re.mul(b.im), 'add', a.im.mul(b.re)),
    );
  }

  /** this + conj(a)·b */
  plusConjugateProduct(a: Complex, b: Complex): Complex {
    return new Complex(
      this.re.plusPair(a.re.mul(b.re), 'add', a.im.mul(b.im)),
      this.im.plusPair(a.re.mul(b.im), 'sub', a.im.mul(b.re)),
    );
  }
}
