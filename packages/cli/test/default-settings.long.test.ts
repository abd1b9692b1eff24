// A default that decides a result is recorded like a flag that was typed.
import { expect, test } from 'vitest';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { hallJson } from './hall.js';

test.for(['hall --mesh 4', 'bands --field 1e5 --q 0.1,0,0', 'curvature --mesh 4'])(
  'hall phonon %s records the masses, the sum rule and η',
  (command) => {
    expect(hallJson(`phonon ${command}`).settings).toMatchObject({
      masses: { value: [expect.closeTo(22.99, 1), expect.closeTo(35.45, 1)] },
      sumRule: 'crystal',
      eta: { value: 0.1 },
    });
  },
);

test('hall wannierise records its steps', (context) => {
  needReferenceData(context);
  const { settings, disentanglement } = hallJson('wannierise', referencePath('wannier/Fe-small/Fe'));
  expect(settings).toMatchObject({ localisationSteps: 0, disentanglementSteps: disentanglement.iterations });
});
