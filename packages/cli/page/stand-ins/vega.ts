// Vega with its expressions interpreted, since the page's policy forbids making code from text.
import * as vega from 'vega';
import { expressionInterpreter } from 'vega-interpreter';

export const parse = (spec: vega.Spec): vega.Runtime => vega.parse(spec, {}, { ast: true });

export class View extends vega.View {
  constructor(runtime: vega.Runtime, options: vega.ViewOptions) {
    super(runtime, { ...options, expr: expressionInterpreter });
  }
}
