import { beforeAll, describe, expect, it } from '@jest/globals';
import { runNode } from '../support/node.js';

const KILLED = 'A worker is killed in mid-checkout, and the next one finishes the order with one charge';

describe('the checkout example', () => {
  const scenes = new Map();
  const said = (title) => scenes.get(title).match(/(?<=^ {2})\w.*/gm);

  beforeAll(async () => {
    const { stdout, stderr } = await runNode('--import', 'tsx', 'examples/checkout/main.ts');
    expect(stderr).toBe('');
    for (const scene of stdout.trim().split('\n\n')) scenes.set(scene.split('\n')[0], scene);
  });

  it.each([
    ['A signed-out user is denied', ['app: order A was denied']],
    [
      'An order succeeds',
      ['server: reserved 1 × kettle', 'server: charged $49.00', 'app: order A is paid, $49.00'],
    ],
    [
      'A double click is dropped',
      [
        'app: order B was dropped',
        'server: reserved 2 × tea',
        'server: charged $18.00',
        'app: order B is paid, $18.00',
      ],
    ],
    [
      'A declined card releases the stock, and the next order still works',
      [
        'server: reserved 1 × teapot',
        'server: released 1 × teapot',
        'app: order C failed: The card was declined',
        'server: reserved 1 × teapot',
        'server: charged $32.00',
        'app: order D is paid, $32.00',
      ],
    ],
    [
      'An order cancelled while the charge is in flight is refunded',
      [
        'server: reserved 1 × grinder',
        'server: charged $65.00',
        'server: refunded $65.00',
        'server: released 1 × grinder',
        'app: order E was cancelled',
      ],
    ],
    [
      'A stale search is closed',
      [
        'app: "t" was cancelled',
        'server: the search for "t" was closed',
        'app: "tea" finds Stoneware teapot, Jasmine tea',
      ],
    ],
    [
      KILLED,
      [
        'server: reserved 1 × cups',
        'app: the worker got SIGKILL while the bank was charging',
        'server: charged $24.00',
        'server: knows this idempotency key, and repeats its answer',
        'worker: order F is paid, $24.00',
      ],
    ],
    [
      'The server at the end',
      [
        'stock: kettle 4, teapot 4, tea 18, cups 7, grinder 3, tray 6',
        'charges: A $49.00, B $18.00, D $32.00, F $24.00',
        'receipts: A, B, D, F',
      ],
    ],
  ])('shows: %s', (title, lines) => {
    expect(said(title)).toEqual(lines);
  });

  it('marks the step that the second worker took from the journal', () => {
    expect(scenes.get(KILLED)).toMatch(/ReserveStock.*replayed.*\n(?!.*replayed).*ChargeCard/);
  });

  it('prints a trace tree that names the guard and shows the rollback', () => {
    expect(scenes.get('A signed-out user is denied')).toMatch(/Checkout.*denied.*IsSignedIn/);
    expect(scenes.get('A declined card releases the stock, and the next order still works')).toMatch(
      /ReserveStock.*undone\n.*ChargeCard.*failed/,
    );
  });
});
