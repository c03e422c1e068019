import { Context } from 'rxlegs';
import { editPage } from './editing.js';
import { loadFiles } from './loading.js';
import { analyseLines } from './piping.js';

const context = new Context();

console.log('Macros piped as Observables');
await analyseLines(context);

console.log('Many files, four at a time');
await loadFiles(context);

console.log('Undo and redo');
await editPage(context);

await context.destroy();
