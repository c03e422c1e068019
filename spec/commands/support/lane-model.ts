const HOLDING = ['approving', 'active', 'joined'];
const LIVE = ['debouncing', 'asking', 'waiting', ...HOLDING];

export const isLive = ({ state }) => LIVE.includes(state);

/** The rules of lanes, as plainly as they can be put. A switch is `asking` its guard before it is in its lane. */
export class LaneModel {
  runs = [];
  started = [];
  /** Each lane's runs, in the order of their admission, until the lane is idle. */
  #lanes = new Map();

  inLane(lane, ...states) {
    return (this.#lanes.get(lane) ?? []).filter((run) => states.includes(run.state));
  }

  send(run) {
    const { mapping, key } = run;
    const older = this.runs.find(
      (each) => each.state === 'debouncing' && each.mapping === mapping && each.key === key,
    );
    this.runs.push(run);
    if (older) older.state = 'dropped';
    if (mapping.isGone) run.state = 'unmapped';
    else if (mapping.debounce) run.state = 'debouncing';
    else this.#arrive(run);
  }

  tick() {
    for (const run of this.runs) if (run.state === 'debouncing') this.#arrive(run);
  }

  answer(run, isYes) {
    if (!isYes) return this.end([run], 'denied');
    if (run.state === 'approving') this.#start(run);
    else if (this.#lanes.get(run.lane)?.some(({ id }) => id > run.id)) run.state = 'dropped';
    else this.#admit(run);
    this.#advance();
  }

  leave(run) {
    if (!isLive(run)) return;
    run.hasLeft = true;
    if (this.#joinersOf(run).length === 0) this.end([run], 'cancelled');
  }

  end(runs, state) {
    for (const run of runs.filter(isLive))
      for (const each of [run, ...this.#joinersOf(run)]) each.state = state;
    for (const run of this.runs.filter(isLive))
      if (run.hasLeft && this.#joinersOf(run).length === 0) run.state = 'cancelled';
    this.#advance();
  }

  #joinersOf(run) {
    return this.runs.filter(({ state, leader }) => state === 'joined' && leader === run);
  }

  #arrive(run) {
    const asksFirst = run.mapping.strategy === 'switch';
    if (asksFirst && run.kind === 'denied') run.state = 'denied';
    else if (asksFirst && run.kind === 'asks') run.state = 'asking';
    else this.#admit(run);
    this.#advance();
  }

  #admit(run) {
    const { strategy, limit, maxQueued } = run.mapping;
    const [holding, waiting] = [this.inLane(run.lane, ...HOLDING), this.inLane(run.lane, 'waiting')];
    const blocked = waiting.length > 0 || holding.length >= limit;
    const replaced = strategy === 'latest' && waiting.find(({ mapping }) => mapping === run.mapping);
    run.state = 'waiting';
    if (strategy === 'switch') for (const other of [...holding, ...waiting]) other.state = 'cancelled';
    else if (strategy === 'exhaust' && blocked) run.state = 'dropped';
    else if (replaced) replaced.state = 'dropped';
    else if (blocked && waiting.length >= maxQueued) run.state = 'failed';
    if (run.state === 'waiting') this.#lanes.set(run.lane, [...(this.#lanes.get(run.lane) ?? []), run]);
  }

  #advance() {
    for (const [lane, runs] of this.#lanes) {
      for (const head of runs) {
        if (head.state !== 'waiting') continue;
        if (this.inLane(lane, ...HOLDING).length >= head.mapping.limit) break;
        if (head.kind === 'denied') head.state = 'denied';
        else if (head.kind === 'asks' && head.mapping.strategy !== 'switch') head.state = 'approving';
        else this.#start(head);
      }
      const isAsked = this.runs.some((run) => run.lane === lane && run.state === 'asking');
      if (!isAsked && !runs.some(isLive)) this.#lanes.delete(lane);
    }
  }

  #start(run) {
    const { mapping } = run;
    const siblings = this.runs.filter((each) => each.mapping === mapping && each !== run && isLive(each));
    if (mapping.once) for (const each of siblings) each.state = 'unmapped';
    if (mapping.once) mapping.isGone = true;
    run.leader =
      mapping.strategy === 'join' && siblings.find(({ state, key }) => state === 'active' && key === run.key);
    run.state = run.leader ? 'joined' : run.kind === 'instant' ? 'complete' : 'active';
    if (!run.leader) this.started.push(run);
  }
}
