import { assertOptions, describe, misuse } from '../injector/index.js';
import { unknownRun } from './callers.js';
import { assertCount, assertKnown } from './checks.js';
import type { Codec } from './codec/codec.js';
import type { Coordinator } from './coordinator.js';
import type { Connection, DurableStatus, StoredRun } from './engine.js';
import { fromStored, toStored } from './stored-text.js';
import { storedNameOf, type Workflow } from './workflow.js';

/** A stored run, as `DurableRuns.list` gives it. */
export interface DurableRun<P = unknown> {
  /** Its workflow's name. */
  readonly workflow: string;
  /** The version of the workflow that it was started with. */
  readonly version: number;
  /** What `result`, `cancel`, `retry` and `discard` take. */
  readonly id: string;
  /** What it takes turns by, if its workflow has a `key`. */
  readonly key: string | undefined;
  /** Where it stands. */
  readonly status: DurableStatus;
  /** What it was started with. */
  readonly payload: P;
  /** Why it failed or was parked. */
  readonly error: unknown;
  /** How many of its steps have ended. */
  readonly steps: number;
  /** When it was stored. */
  readonly createdAt: Date;
}

/** Which runs `DurableRuns.list` gives. */
export interface RunFilter<P = unknown> {
  /** Only those of this workflow, in any version. */
  workflow?: Workflow<P> | string;
  /** Only those with this id. */
  id?: string;
  /** Only those that stand so. */
  status?: DurableStatus;
  /** At most so many: 1,000. */
  limit?: number;
  /** Only those stored after this one, which is the last of the page before. */
  after?: Pick<DurableRun, 'workflow' | 'id'>;
}

const STATUSES = ['waiting', 'running', 'succeeded', 'failed', 'cancelled', 'parked'];

/** Lets a page follow a run that `keepFor` has removed since. */
const POSITION = Symbol('position');

export async function listRuns(coordinator: Coordinator, filter: RunFilter<never>): Promise<DurableRun[]> {
  assertOptions(filter, 'list()', '{ workflow, status }');
  assertKnown(filter, ['workflow', 'id', 'status', 'limit', 'after'], 'list()');
  const { workflow, id, status, limit = 1000, after } = filter;
  assertCount(limit, 0, 'list({ limit })');
  if (id !== undefined && typeof id !== 'string') throw misuse('list({ id })', 'a string', id);
  if (status !== undefined && !STATUSES.includes(status))
    throw new TypeError(`list() knows no status ${describe(status)}. Use one of ${STATUSES.join(', ')}.`);
  if (after !== undefined && (typeof after?.workflow !== 'string' || typeof after.id !== 'string'))
    throw misuse('list({ after })', 'a run that list() gave', after);
  const query = {
    workflow: workflow === undefined ? undefined : storedNameOf(workflow, 'list({ workflow })'),
    id: id === undefined ? undefined : toStored(id),
    statuses: status && [status],
    limit: Math.min(limit, 2 ** 31 - 1),
  };

  const connection = await coordinator.connectFor();
  if (limit === 0) return [];
  const runs = await connection.list({ ...query, after: after && (await positionOf(after, connection)) });
  return runs.map((run) => toDurableRun(run, coordinator.settings.codec));
}

async function positionOf(run: Pick<DurableRun, 'workflow' | 'id'>, connection: Connection): Promise<number> {
  const name = { workflow: toStored(run.workflow), id: toStored(run.id) };
  const position = (run as { [POSITION]?: number })[POSITION] ?? (await connection.get(name))?.position;
  if (position === undefined) throw unknownRun(name);
  return position;
}

function toDurableRun(run: StoredRun, codec: Codec): DurableRun {
  const { version, key, status, outcome, steps } = run;
  const listed = {
    workflow: fromStored(run.workflow),
    version,
    id: fromStored(run.id),
    key: key && fromStored(key),
    status,
    payload: codec.decodeLeniently(run.payload),
    error: status === 'succeeded' || outcome === undefined ? undefined : codec.decodeLeniently(outcome),
    steps,
    createdAt: new Date(run.createdAt),
  };
  return Object.defineProperty(listed, POSITION, { value: run.position });
}
