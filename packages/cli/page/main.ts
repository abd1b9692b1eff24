// Sets up the two tabs. Each computes its usual settings when it is first shown.
import { Calculator } from './calculator.js';
import { FileList } from './controls/file-list.js';
import { copyOf, find } from './dom.js';

const tabs = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
const panels = [...document.querySelectorAll<HTMLElement>('[role=tabpanel]')];
const calculators: Calculator[] = [];

function select(index: number): void {
  tabs.forEach((tab, at) => {
    tab.ariaSelected = String(at === index);
    tab.tabIndex = at === index ? 0 : -1;
    panels[at].hidden = at !== index;
  });
  if (calculators[index]) return;
  calculators[index] = new Calculator(panels[index], index === 0 ? files : undefined);
  calculators[index].compute();
}

for (const slot of document.querySelectorAll<HTMLElement>('[data-template]'))
  slot.replaceWith(copyOf(slot.dataset.template!));

const form = find<HTMLFormElement>(panels[0], 'form');
const files = new FileList(form, () => select(0));
form.addEventListener('input', () => {
  find<HTMLFieldSetElement>(form, '.reading').disabled = !find<HTMLInputElement>(form, '#own-files').checked;
});

tabs.forEach((tab, at) => {
  tab.onclick = () => select(at);
  tab.onkeydown = ({ key }) => {
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[key];
    if (next === undefined) return;
    const index = (next + tabs.length) % tabs.length;
    select(index);
    tabs[index].focus();
  };
});

find(document, '#not-started').remove();
select(0);
