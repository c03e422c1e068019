import { describe, expect, it } from '@jest/globals';
import { lastValueFrom, Subject } from 'rxjs';
import { Context, lazy, parallel, sequence, SequenceMacro, Signal, step, transaction } from 'rxlegs';
import { mountInspector, toMermaid } from 'rxlegs/inspect';
import { MediatorMap, MediatorMapExtension } from 'rxlegs/views';
import { command } from './support.js';

class Go extends Signal<unknown> {}
class Stop extends Signal {}
const [A, B, C] = ['A', 'B', 'C'].map((name) => command(name));
const isOpen = () => true;

const linesOf = (context) => toMermaid(context).split('\n  ').slice(1);

describe('toMermaid', () => {
  it('draws signals, guards and the steps of macros, and builds none of them', () => {
    class Unbuildable {
      static label = 'Last';
      constructor() {
        throw new Error('Built');
      }
    }
    class Checkout extends transaction(sequence(parallel(A, B), step(Unbuildable).withGuards(isOpen))) {}
    const context = new Context();
    context.commands.map(Go).toCommand(Checkout).withGuards(isOpen).cancelOn(Stop);
    expect(linesOf(context)).toEqual([
      'signal1(["Go"])',
      'signal10(["Stop"])',
      'guard2{{"isOpen"}}',
      'subgraph group3["Checkout (transaction)"]',
      '  direction LR',
      '  subgraph group4["sequence"]',
      '    direction LR',
      '    subgraph group5["parallel"]',
      '      direction LR',
      '      command6["A"]',
      '      command7["B"]',
      '    end',
      '    guard8{{"isOpen"}}',
      '    command9["Last"]',
      '  end',
      'end',
      'guard8 --> command9',
      'group5 --> guard8',
      'guard2 --> group3',
      'signal1 --> guard2',
      'signal10 -.->|"cancels"| group3',
    ]);
  });

  it('puts the terms of a mapping on its arrow, and draws a shared lane once', () => {
    const context = new Context();
    const { commands } = context;
    commands.map(Go).toCommand(A).withConcurrency('concat', { lane: 'files', key: String });
    commands.map(Go).toCommand(B).withConcurrency('merge', { lane: 'files', limit: 3 });
    commands.map(new Subject()).toCommand(C).once().inBackground();
    expect(linesOf(context).filter((line) => /lane|->/.test(line))).toEqual([
      'lane3[("lane files")]',
      'signal1 -->|"concat per key"| command2',
      'command2 -.- lane3',
      'signal1 -->|"merge 3 at a time"| command4',
      'command4 -.- lane3',
      'signal5 -->|"once, in background"| command6',
    ]);
  });

  it('draws each mediator once, and children that have wiring in a box', async () => {
    class List {}
    class ListMediator {}
    const context = new Context().install(MediatorMapExtension);
    context.injector.get(MediatorMap).map(List).toMediator(ListMediator).withGuards(isOpen);
    new Context({ parent: context });
    new Context({ parent: context }).commands.map(Go).toCommand(A);
    expect(linesOf(context)).toEqual([
      'signal5(["Go"])',
      'view1[/"List"/]',
      'guard2{{"isOpen"}}',
      'mediator3("ListMediator")',
      'subgraph group4["child context"]',
      '  direction LR',
      '  command6["A"]',
      'end',
      'guard2 --> mediator3',
      'view1 --> guard2',
      'signal5 --> command6',
    ]);
    await context.destroy();
    expect(toMermaid(context)).toBe('flowchart LR');
  });

  it('keeps two signals of one name apart', () => {
    const context = new Context();
    for (const signal of [new Go(), new Go()]) context.commands.map(signal).toCommand(A);
    expect(linesOf(context).slice(0, 2)).toEqual(['signal1(["Go"])', 'signal3(["Go"])']);
  });

  it('draws a macro closed until its steps are known, and where it holds itself', async () => {
    class Routine extends SequenceMacro {
      prepare() {}
    }
    class Again extends lazy(async () => sequence(step(Again).withGuards(() => false))) {}
    const context = new Context();
    for (const macro of [Routine, Again]) context.commands.map(Go).toCommand(macro);
    expect(linesOf(context).slice(1, 3)).toEqual(['macro2[["Routine (macro)"]]', 'macro3[["Again (lazy)"]]']);
    await lastValueFrom(context.execute(Again));
    expect(toMermaid(context)).toMatch(/subgraph \w+\["Again \(lazy\)"][^]+\[\["Again \(lazy\)"]]/);
  });

  it('refuses what is not a context', () => {
    expect(() => toMermaid(Context)).toThrow('toMermaid() expects a Context, but got Context.');
  });
});

describe('mountInspector with no page', () => {
  it('says what to use in its place', () => {
    expect(() => mountInspector(new Context())).toThrow(/needs a page in a browser.*formatTrace/);
  });
});
