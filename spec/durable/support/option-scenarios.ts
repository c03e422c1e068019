// The options of durable and durability, and the members of DurableRuns.
import { EMPTY, firstValueFrom, retry, toArray } from 'rxjs';
import { pipeline, provide, Signal, token } from 'rxlegs';
import { durable } from 'rxlegs/durable';
import { HttpError } from 'rxlegs/rest';
import { command, create, open, outcome, script } from './app.js';
import { shop } from './promise-scenarios.js';
import { sleep, until } from './scenario.js';

const Echo = command('Echo', { execute: (payload) => payload });
const begun = (log) => log.filter((entry) => entry.startsWith('A')).map((entry) => entry.slice(2));

class User {
  constructor(name) {
    this.name = name;
  }
}

export const optionScenarios = {
  async "id: a second start gets the first one's outcome, a failure too, in any version"(kit) {
    const { Shop, log, fail } = shop();
    const next = shop({ version: 2 });
    const { context, runs } = await open(kit, [Shop, next.Shop]);
    fail('A bad');
    kit.expect(await Promise.all([context.call(Shop, 'x'), context.call(Shop, 'x')])).toEqual(['x', 'x']);
    kit.expect([await context.call(next.Shop, 'x'), await runs.start(Shop, 'x')]).toEqual(['x', 'x']);
    for (const Version of [Shop, next.Shop])
      kit.expect(await outcome(context.call(Version, 'bad'))).toEqual({ error: 'Error: A bad failed' });
    kit.expect([begun(log), next.log]).toEqual([['x', 'bad'], []]);
  },

  async 'id: another payload is an error, but another order of fields is not'(kit) {
    const Shop = durable('shop', Echo, { id: ({ id }) => id });
    const { context, runs } = await open(kit, [Shop]);
    const calls = [
      { id: 'x', n: 1 },
      { n: 1, id: 'x' },
      { id: 'x', n: 2 },
    ].map((each) => outcome(context.call(Shop, each)));
    const [first, same, other] = await Promise.all(calls);
    kit.expect([first, same]).toEqual([{ value: { id: 'x', n: 1 } }, { value: { id: 'x', n: 1 } }]);
    kit.expect(other.error).toMatch(/The run 'x' of 'shop' was started with another payload/);
    kit.expect(await outcome(runs.start(Shop, { id: 'x' }))).toEqual(other);
  },

  async "id: by default it is the caller's key, so a retry of a start whose answer was lost makes one run"(
    kit,
  ) {
    const steps = script();
    const Shop = durable('shop', steps.step('A'));
    class Place extends Signal {}
    const { context, runs, storage } = await open(kit, [Shop]);
    context.commands.map(Place).toCommand(Shop).withOperators(retry(1));
    storage.failing.add('after add');
    await context.signal(Place).call('x');
    kit.expect(steps.log).toEqual(['A x']);
    await context.signal(Place).call('x');
    await Promise.all([runs.start(Shop, 'x'), runs.start(Shop, 'x')]);
    kit.expect((await runs.list()).length).toBe(4);
  },

  async 'id and key: odd text stays itself, and what is no text is refused'(kit) {
    const Shop = durable('sh\0p "\\', Echo, { id: ({ id }) => id, key: ({ key }) => key });
    const { context, runs } = await open(kit, [Shop]);
    const texts = ['a', 'a\0b', 'a\0c', '\ud800', '\ud801', '\\u0000', "';--", '__proto__', 'é'.repeat(5000)];
    await Promise.all(texts.map((id) => context.call(Shop, { id, key: id })));
    const listed = await runs.list({ workflow: Shop });
    const isIntact = ({ workflow, id, key, payload }) =>
      workflow === 'sh\0p "\\' && id === payload.id && key === id;
    kit.expect(listed.map(isIntact)).toEqual(texts.map(() => true));
    kit.expect((await runs.result(Shop, '\ud801')).id === '\ud801').toBe(true);
    for (const [payload, message] of [
      [{ key: '' }, /The id of .* but it is undefined/s],
      [{ id: '', key: '' }, /The id of .* not empty/s],
      [{ id: 'z', key: 7 }, /The key of .* but it is 7/s],
    ])
      kit.expect((await outcome(context.call(Shop, payload))).error).toMatch(message);
  },

  async 'key: runs go one at a time in the order of the calls, across workflows and through a rollback'(kit) {
    const { log, step, fail } = script();
    const steps = pipeline(step('A'), step('B'));
    const [Shop, Mail] = ['shop', 'mail'].map((name) => durable(name, steps, { key: () => '' }));
    const { context } = await open(kit, [Shop, Mail]);
    fail('B 3');
    const all = Array.from({ length: 12 }, (_, index) => index);
    await Promise.allSettled(all.map((index) => context.call(index % 2 ? Shop : Mail, index)));
    kit.expect(log).toEqual(all.flatMap((n) => [`A ${n}`, `B ${n}`, ...(n === 3 ? ['undo A 3'] : [])]));
  },

  async 'key: it is held through a takeover, and holds up no other key'(kit) {
    const { Shop, log, hold, reaches } = shop({ key: (x) => x[0] });
    const release = hold('B a1');
    const first = await open(kit, [Shop]);
    for (const x of ['a1', 'a2']) await first.runs.start(Shop, x);
    await Promise.all([first.context.call(Shop, 'b1'), reaches('B a1')]);
    await first.crash();
    release({ isDead: true });
    log.length = 0;
    await (await open(kit, [Shop])).runs.result(Shop, 'a2');
    kit.expect(log).toEqual(['B a1', 'C a1', 'A a2', 'B a2', 'C a2']);
  },

  async 'concurrency: so many runs are worked on at once'(kit) {
    const { Shop, log, hold, reaches } = shop();
    const { runs } = await open(kit, [Shop], { concurrency: 2 });
    const releases = ['x', 'y', 'z'].map((x) => hold(`A ${x}`));
    for (const x of ['x', 'y', 'z']) await runs.start(Shop, x);
    await Promise.all([reaches('A x'), reaches('A y')]);
    await sleep(100);
    kit.expect(begun(log).sort()).toEqual(['x', 'y']);
    releases[1]();
    await reaches('A z');
    kit.expect((await runs.list()).map(({ status }) => status)).toEqual(['running', 'succeeded', 'running']);
  },

  async 'concurrency: the default is 32, and no limit in a browser'(kit) {
    const { act, hold, log, reaches } = script();
    const Shop = durable('shop', command('Wait', { execute: () => act('wait') }));
    const { context } = await open(kit, [Shop]);
    const release = hold('wait');
    const calls = Array.from({ length: 120 }, () => context.call(Shop));
    const expected = 'document' in globalThis ? 120 : 32;
    await reaches('wait', expected);
    await sleep(100);
    kit.expect(log.length).toBe(expected);
    release();
    await Promise.all(calls);
  },

  async 'types: payloads, results and errors keep their class across a restart'(kit) {
    class Declined extends Error {}
    const Tenant = token('Tenant');
    class Greet {
      static label = 'Greet';
      static inject = [User, Tenant, Date];
      constructor(caller, tenant, date) {
        Object.assign(this, { caller, tenant, date });
      }
      execute(guest) {
        if (guest.name === 'Eve') throw Object.assign(new Declined('no'), { by: this.caller });
        if (guest.name === 'Mal')
          throw new HttpError('no', { status: 402, headers: new Headers({ a: 'b' }), body: 1 });
        return new User(`${this.caller.name} greets ${guest.name} at ${this.tenant}, ${this.date.getTime()}`);
      }
    }
    const Shop = durable('shop', Greet, { id: ({ name }) => name });
    const types = { User, Declined, Tenant };
    const payloads = [provide(User, new User('Ada')), provide(Tenant, 'Acme'), new Date(5)];
    const first = await open(kit, [Shop], { types, concurrency: 0 });
    first.context.execute(Shop, new User('Bob'), { payloads }).subscribe({ error() {} });
    await first.runs.start(Shop, new User('Cy'), { payloads });
    await first.context.destroy();

    const { context, runs } = await open(kit, [Shop], { types });
    for (const name of ['Bob', 'Cy']) {
      const result = await runs.result(Shop, name);
      kit.expect([result instanceof User, result.name]).toEqual([true, `Ada greets ${name} at Acme, 5`]);
    }
    const failure = (name) => context.call(Shop, new User(name), { payloads }).catch((error) => error);
    const [declined, refused] = [await failure('Eve'), await failure('Mal')];
    kit.expect([declined instanceof Declined, declined.by instanceof User]).toEqual([true, true]);
    kit
      .expect([refused instanceof HttpError, refused.status, refused.headers.get('a')])
      .toEqual([true, 402, 'b']);
  },

  async 'types: a payload that cannot be stored fails the start, and a result fails the run after its undo'(
    kit,
  ) {
    const undone = [];
    const Load = command('Load', {
      execute: () => ({ user: new User('Ada') }),
      undo: (_, { user }) => void undone.push(user instanceof User),
    });
    const Shop = durable('shop', Load);
    const { context, runs } = await open(kit, [Shop]);
    kit
      .expect((await outcome(context.call(Shop, { to: [new User()] }))).error)
      .toMatch(/payload\.to\[0\]: .* List User/);
    kit
      .expect((await outcome(runs.start(Shop, 1, { payloads: [new User()] }))).error)
      .toMatch(/payloads\[0\].* List User/);
    kit.expect((await outcome(runs.start(Shop, 'x'.repeat(2 ** 24)))).error).toMatch(/over 16 MiB/);
    kit.expect(await runs.list()).toEqual([]);
    kit.expect((await outcome(context.call(Shop))).error).toMatch(/\.user: .* List User/);
    kit.expect(undone).toEqual([true]);
  },

  async 'types: a run whose class is no longer listed is parked, and can be listed'(kit) {
    const Shop = durable('shop', Echo);
    const first = await open(kit, [Shop], { types: { User }, concurrency: 0 });
    await first.runs.start(Shop, new User('Ada'));
    await first.context.destroy();
    const { runs, reported } = await open(kit, [Shop]);
    kit.expect((await reported())[0]).toMatch(/^ParkedError: .*needs User/);
    kit.expect((await runs.list())[0]).toMatchObject({ status: 'parked', payload: { name: 'Ada' } });
  },

  async 'everyone gets a copy, taken at the call, and a run with no value gives none'(kit) {
    const [Shop, Quiet] = [
      durable('shop', Echo, { id: () => 'x' }),
      durable('quiet', command('Quiet', { execute: () => EMPTY })),
    ];
    const { context } = await open(kit, [Shop, Quiet]);
    const payload = { items: [1] };
    const calls = [context.call(Shop, payload), context.call(Shop, payload)];
    payload.items.push(2);
    const [a, b] = await Promise.all(calls);
    kit.expect([a, a === b]).toEqual([{ items: [1] }, false]);
    kit.expect(await firstValueFrom(context.execute(Quiet).pipe(toArray()))).toEqual([]);
  },

  async 'keepFor: a finished run is removed, and a parked one stays'(kit) {
    const { Shop, fail } = shop();
    const { context, runs, reported, becomes } = await open(kit, [Shop], { keepFor: 1000, undoAttempts: 1 });
    fail('B parked');
    fail('undo A parked');
    await runs.start(Shop, 'parked');
    await reported();
    await context.call(Shop, 'x');
    const [, page] = await runs.list();
    await becomes('x', undefined);
    kit.expect((await runs.list()).map(({ id }) => id)).toEqual(['parked']);
    kit.expect((await outcome(runs.result(Shop, 'x'))).error).toMatch(/has no run 'x'.*keepFor/);
    if (page) kit.expect(await runs.list({ after: page })).toEqual([]);
  },

  async 'stopTimeout: destroy() waits no longer for a step, whose late outcome is not recorded'(kit) {
    const { Shop, log, hold, reaches } = shop();
    const first = await open(kit, [Shop], { stopTimeout: 50 });
    const release = hold('B x');
    await first.runs.start(Shop, 'x');
    await reaches('B x');
    await first.context.destroy();
    release();
    await (await open(kit, [Shop])).runs.result(Shop, 'x');
    kit.expect(log).toEqual(['A x', 'B x', 'B x', 'C x']);
  },

  async 'cancel: a run that never started ends at once, with no worker or turn'(kit) {
    const { Shop } = shop({ key: () => 'one' });
    const { context, runs, statusOf } = await open(kit, [Shop], { concurrency: 0 });
    void runs.start(Shop, 'x');
    const called = outcome(context.call(Shop, 'y'));
    await runs.cancel(Shop, 'y');
    kit.expect([await statusOf('x'), await statusOf('y')]).toEqual(['waiting', 'cancelled']);
    kit.expect((await called).error).toMatch(/^NoResultError: .*cancelled/);
  },

  async 'a run that is unknown or not parked gets an error, and a late cancel changes nothing'(kit) {
    const { Shop } = shop();
    const { context, runs } = await open(kit, [Shop]);
    await context.call(Shop, 'x');
    for (const member of ['result', 'cancel', 'retry', 'discard'])
      kit.expect((await outcome(runs[member](Shop, 'y'))).error).toMatch(/'shop' has no run 'y'/);
    for (const member of ['retry', 'discard'])
      kit.expect((await outcome(runs[member](Shop, 'x'))).error).toMatch(/not parked.*'succeeded'/);
    await runs.cancel('shop', 'x');
    kit.expect(await runs.result('shop', 'x')).toBe('x');
  },

  async 'list: it gives each run, filtered and in pages'(kit) {
    const { Shop, fail } = shop({ key: () => 'one', version: 4 });
    const Mail = durable('mail', Echo, { id: (x) => x });
    const { context, runs } = await open(kit, [Shop, Mail]);
    fail('C y');
    for (const [Workflow, x] of [
      [Shop, 'z'],
      [Mail, 'z'],
      [Shop, 'y'],
      [Shop, 'x'],
    ])
      await outcome(context.call(Workflow, x));
    const ids = async (filter) => (await runs.list(filter)).map(({ workflow, id }) => `${workflow} ${id}`);
    const [{ createdAt, error, ...failed }] = await runs.list({ status: 'failed' });
    kit.expect(failed).toEqual({
      workflow: 'shop',
      version: 4,
      id: 'y',
      key: 'one',
      status: 'failed',
      payload: 'y',
      steps: 3,
    });
    kit
      .expect([error.message, Math.abs(createdAt.getTime() - Date.now()) < 60_000])
      .toEqual(['C y failed', true]);
    kit.expect(await ids({ id: 'z' })).toEqual(['shop z', 'mail z']);
    const page = await runs.list({ workflow: Shop, limit: 2 });
    kit.expect(page.map(({ id, error }) => `${id} ${error?.name}`)).toEqual(['z undefined', 'y Error']);
    kit.expect(await ids({ workflow: 'shop', after: page[1] })).toEqual(['shop x']);
    kit.expect(await ids({ after: { workflow: 'mail', id: 'z' } })).toEqual(['shop y', 'shop x']);
  },

  'unfinished$: it follows the runs of a workflow across a restart': (kit) => followUnfinished(kit, false),
  'together: unfinished$: it follows the runs that another context works on': (kit) =>
    followUnfinished(kit, true),

  async 'idle() waits for a caller, but not for work on a run'(kit) {
    const { Shop, hold, reaches } = shop();
    const { context, runs } = await open(kit, [Shop]);
    const release = hold('A x');
    await runs.start(Shop, 'x');
    await reaches('A x');
    await context.idle();
    const events = [];
    context.execute(Shop, 'x').subscribe(() => events.push('result'));
    const idle = context.idle().then(() => events.push('idle'));
    await sleep(50);
    release();
    await idle;
    kit.expect(events).toEqual(['result', 'idle']);
  },

  async 'initialize() rejects if the engine does not open, and can be called again'(kit) {
    const { Shop } = shop();
    const { context, storage } = create(kit, [Shop]);
    storage.failing.add('open');
    kit.expect(await outcome(context.initialize())).toEqual({ error: 'Error: cannot open' });
    storage.failing.clear();
    const [, result] = await Promise.all([context.initialize(), context.call(Shop, 'x')]);
    kit.expect(result).toBe('x');
  },
};

async function followUnfinished(kit, isApart) {
  const { Shop, hold } = shop({ key: () => 'one' });
  const Mail = durable('mail', Echo);
  const releases = [hold('A x'), hold('A y')];
  const first = await open(kit, [Shop, Mail], { concurrency: 0 });
  await first.runs.start(Shop, 'x');
  await first.runs.start(Mail, 'other');
  await first.context.destroy();

  const { context, runs } = create(kit, [Shop], { concurrency: isApart ? 0 : 1 });
  const seen = [];
  const show = (list) => list.map(({ id, status, payload }) => `${id} ${status} ${payload}`).join(', ');
  runs
    .unfinished$(Shop)
    .subscribe({ next: (list) => seen.push(show(list)), complete: () => seen.push('end') });
  await context.initialize();
  const worker = isApart ? await open(kit, [Shop]) : { runs };
  await until(() => seen.at(-1) === 'x running x');
  await worker.runs.start(Shop, 'y');
  await until(() => seen.at(-1) === 'x running x, y waiting y');
  releases[0]();
  await until(() => seen.at(-1) === 'y running y');
  releases[1]();
  await until(() => seen.at(-1) === '');
  await context.destroy();
  kit.expect(seen.at(-1)).toBe('end');
  kit.expect(seen.filter((each, index) => each === seen[index - 1])).toEqual([]);
}
