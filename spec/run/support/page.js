// Uses each part of the run that reaches for Node's async context where there is one.
import { retry } from 'rxjs';
import { CommandHistory, Context, macro, Signal, undoable } from 'rxlegs';
import { trace } from 'rxlegs/inspect';

const [context, edit, log, keys] = [new Context(), new Signal(), [], new Set()];
const history = context.injector.get(CommandHistory);
let starts = 0;

class Edit {
  async execute(name, run) {
    keys.add(run.idempotencyKey);
    log.push(`edit ${name}`);
  }
  undo(name) {
    log.push(`undo ${name}`);
  }
}

trace(context).subscribe(({ type }) => type === 'started' && starts++);
context.commands
  .map(edit)
  .toCommand(undoable(macro((name, run) => run(Edit, name))))
  .withGuards(async () => true)
  .withOperators(retry(1))
  .withConcurrency('concat');

Promise.all([edit.call('a'), edit.call('b')])
  .then(() => Promise.all([history.undo(), history.undo()]))
  .then(() => context.destroy())
  .then(() => globalThis.done([...log, `${keys.size} keys, ${starts} starts`]), globalThis.done);
