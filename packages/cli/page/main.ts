// Sets up the two tabs, as they were before a reload. Each starts when it is first shown.
import { Calculator } from './calculator.js';
import { FileList } from './controls/file-list.js';
import { keep, recall } from './controls/kept.js';
import { followModel, offerMetals } from './controls/model-form.js';
import { putBack } from './controls/values.js';
import { copyOf, find } from './dom.js';
import { servedMetals } from './work/metals.js';

const tabs = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
const panels = [...document.querySelectorAll<HTMLElement>('[role=tabpanel]')];
const kept = [recall('conductivity'), recall('skyrmion')];
const calculators: Calculator[] = [];

function select(index: number): void {
  tabs.forEach((tab, at) => {
    tab.ariaSelected = String(at === index);
    tab.tabIndex = at === index ? 0 : -1;
    panels[at].hidden = at !== index;
  });
  keep('tab', index);
  calculators[index] ??= new Calculator(panels[index], kept[index], index === 0 ? files : undefined);
}

for (const slot of document.querySelectorAll<HTMLElement>('[data-template]'))
  slot.replaceWith(copyOf(slot.dataset.template!));
offerMetals(panels[0], await servedMetals());
panels.forEach((panel, at) => putBack(panel, kept[at]?.values ?? []));

const form = find<HTMLFormElement>(panels[0], 'form');
const files = new FileList(form, () => select(0));
followModel(form, files);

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
select(recall('tab') ?? 0);
