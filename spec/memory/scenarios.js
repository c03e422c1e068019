// Runs one scenario in a process of its own, and prints how many bytes the heap grew by.
import { NEVER } from 'rxjs';
import { Context, sequence, Signal, transaction, undoable } from 'rxlegs';

class Go extends Signal {}
class Stop extends Signal {}
class Service {}

let done = 0;
class Work {
  static inject = [Service];
  execute(n) {
    done++;
    return n % 10 === 0 ? Promise.resolve(n) : n;
  }
  undo() {}
}
class Hang {
  execute = () => NEVER;
}

const context = new Context();
context.injector.map(Service).asSingleton();
const go = context.signal(Go);

const scenarios = {
  runs() {
    context.commands.map(Go).toCommand(Work);
    return (n) => (n % 2 ? go.dispatch(n) : go.request(n).subscribe());
  },
  keys() {
    context.commands
      .map(Go)
      .toCommand(Work)
      .withConcurrency('concat', { key: (n) => `key ${n}` });
    return (n) => go.dispatch(n);
  },
  children: () => (n) => {
    const child = new Context({ parent: context });
    child.injector.map('ballast').toValue(new Array(1000).fill(n));
    child.commands.map(Go).toCommand(undoable(Work)).cancelOn(Stop);
    child.commands.map(Go).toCommand(Hang).withConcurrency('switch', { lane: 'own' });
    child.commands.intercept((_run, next) => next());
    go.dispatch(1);
    return child.destroy();
  },
  macros: () => (n) => context.execute(undoable(transaction(sequence(Work))), n).subscribe(),
};

function heap() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const [name, count] = process.argv.slice(2);
const once = scenarios[name]();
const before = heap();
for (let n = 0; n < Number(count); n++) once(n);
await context.idle();
await new Promise(setImmediate);
console.log(JSON.stringify({ done, grown: heap() - before, state: context.state }));
