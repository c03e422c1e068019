import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { App, expectMainJob, INSTALL_TIME } from '../package/support/app.js';
import { install, pack } from '../support/pack.js';

const OLDEST = ['inversify@8.0.0', 'reflect-metadata@0.2.2', 'rxjs@7.8.0', '@opentelemetry/api@1.0.0'];

let packed, app;
beforeAll(async () => {
  packed = await pack();
  app = new App(packed.folder);
  await install(app.folder, '--save-exact', '--strict-peer-deps', packed.tarball, ...OLDEST);
  app.addMainJob();
}, INSTALL_TIME);
afterAll(() => packed?.remove(), INSTALL_TIME);

const print = async (code) => JSON.parse(await app.node('--input-type=module', '--eval', code));

describe('beside the oldest peers that its ranges allow', () => {
  it('the main job runs', () => expectMainJob((url) => app.placeOrders('place-orders.mjs', url)));

  it('a container keeps its constraints, request scope, autobinding and deactivation', async () => {
    const code = `
      import { Container } from 'inversify';
      import { Context, inject, Signal } from 'rxlegs';
      class Session {}
      class Repository {}
      inject(Session)(Repository.prototype, 'session');
      class Fight extends Signal {}
      class Ninja {
        static inject = ['weapon', Session, Repository];
        constructor(...given) { this.given = given; }
        execute() { return [this.given[0], this.given[1] === this.given[2].session]; }
      }
      const container = new Container({ autobind: true });
      container.bind('weapon').toConstantValue('katana').whenParentIs(Ninja);
      container.bind('weapon').toConstantValue('staff').whenNoParentIs(Ninja);
      container.bind(Session).toSelf().inRequestScope();
      const context = new Context({ container });
      context.commands.map(Fight).toCommand(Ninja);
      const seen = await context.signal(Fight).call();

      const child = new Context({ parent: context });
      child.injector.container.bind('disk').toConstantValue('closed').onDeactivation(async (it) => seen.push(it));
      child.injector.get('disk');
      await child.destroy();
      console.log(JSON.stringify(seen));`;
    expect(await print(code)).toEqual(['katana', true, 'closed']);
  });

  it('a run gets a span from OpenTelemetry’s tracer', async () => {
    const code = `
      import api from '@opentelemetry/api';
      import { Context } from 'rxlegs';
      import { openTelemetry } from 'rxlegs/inspect';
      const seen = [];
      const tracer = api.trace.getTracer('shop');
      const startSpan = tracer.startSpan.bind(tracer);
      tracer.startSpan = (name, ...rest) => (seen.push(name), startSpan(name, ...rest));
      const context = new Context().install(openTelemetry(tracer));
      context.errors$.subscribe(({ error }) => seen.push(String(error)));
      seen.push(await context.call(class Greet { execute() { return 'hello'; } }));
      console.log(JSON.stringify(seen));`;
    expect(await print(code)).toEqual(['Greet', 'hello']);
  });
});
