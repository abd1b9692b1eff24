import { expect, test } from 'vitest';
import { expectRefusal, hall, hallJson } from './hall.js';
import { inEachBrowser } from './page.js';

const W = 'conductivity --metal W --mesh 6 --threads 1';
const AS_IN_PAPER = `${W} --temperature 300 --broadening 0.025`;

test("with the paper's settings, its values stand beside σ^y_zx at the Fermi level", () => {
  const line = `${AS_IN_PAPER} --fermi=-1,0 --relative`;
  const { published, orbital } = hallJson(line);
  expect(published).toMatchObject({
    level: 1,
    spin: { value: -788 },
    orbital: { unit: orbital.unit, value: 4664 },
  });
  expect(hall(line).stdout).toMatch(
    new RegExp(`Orbital Hall +${orbital.value[1][1][2][0].toFixed(0)} ± \\d+ +4664\n`),
  );
});

test.for([
  W,
  `${AS_IN_PAPER} --no-position`,
  `${AS_IN_PAPER} --fermi 0.1 --relative`,
  `${AS_IN_PAPER} --doping 0.1`,
])('they do not stand beside another quantity: %s', (line) =>
  expect(hallJson(line)).not.toHaveProperty('published'),
);

test('a metal serves other commands, and excludes other models', () => {
  expect(hallJson('convert --metal w W.hall').model).toBe('bcc W');
  expectRefusal(hall('bands W.hall --metal W'), /both a model and --metal/);
  expectRefusal(hall('info --metal Fe'), /Fe-N .* or Fe-F/);
});

inEachBrowser((open) => {
  test('the page fetches the metal that is chosen, and gives the values of its command', async (context) => {
    const { page, tab, compute, json } = await open(context);
    const fetched = [];
    page.context().on('request', (request) => fetched.push(...(request.url().match(/metal-.*/) ?? [])));
    expect(await compute({ metal: 'W', mesh: '6', fermi: '0', threads: '1' })).toMatch(/^Done/);
    expect(fetched.filter((name) => name !== 'metal-W.hall')).toEqual([]);
    const [own, command] = [
      await json(),
      hallJson((await tab.locator('.command').innerText()).replace('hall ', '')),
    ];
    expect([own.settings.model, own.published]).toEqual(['bcc W', command.published]);
    expect(own.orbital.value[0][1][2][0]).toBeCloseTo(command.orbital.value[0][1][2][0], 5);
    expect(await tab.locator('.comparison').innerText()).toMatch(/Orbital Hall .* 4664/);

    await compute({ example: 'Cu' });
    expect((await json()).settings.model).toBe('Cu (bundled)');
    expect(await tab.locator('.comparison').innerText()).toMatch(/Orbital Hall .* [-−]778/);
  });
});

test.for([
  ['Pt', 'Pt'],
  ['Fe', 'Fe-F'],
  ['Cu', 'Cu'],
])('the bundled %s stands beside the row %s', ([example, metal]) => {
  const published = (model) =>
    hallJson(`conductivity ${model} --mesh 2 --temperature 300 --broadening 0.025 --responses orbital`)
      .published;
  expect(published(`--example ${example}`)).toEqual({ ...published(`--metal ${metal}`), level: 0 });
});
