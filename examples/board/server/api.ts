import jsonServer from 'json-server';
import type { RequestListener, ServerResponse } from 'node:http';
import { z } from 'zod';
import type { Activity, Card } from '../src/types.js';
import * as seed from './seed.js';

const CardBody = z.object({
  id: z.string().min(1),
  title: z.string().trim().min(1).max(200),
  label: z.enum(['task', 'feature', 'bug', 'design']),
  column: z.enum(seed.columns.map(({ id }) => id)),
  rank: z.number(),
});

function refuse(response: ServerResponse, status: number, detail: string): void {
  response
    .writeHead(status, { 'content-type': 'application/problem+json' })
    .end(JSON.stringify({ status, detail }));
}

/** The board's REST API, with its cards in memory. It answers after `latency` milliseconds. */
export function createApi(latency: number): RequestListener {
  const cards = new Map(seed.cards.map((card) => [card.id, card]));
  const activity: Activity[] = [];
  /** By idempotency key, since a tab that closes before the answer leaves its request to be sent again. */
  const added = new Map<string, Card>();

  function log({ id, title }: Card, action: string): void {
    const [latest] = activity;
    if (latest?.id === id && latest.action === action) activity.shift();
    activity.unshift({ id, title, action, time: Date.now() });
    activity.splice(20);
  }

  /** Stores a card, unless it is malformed or its column is full. */
  function store(body: unknown, response: ServerResponse): Card | void {
    const { data: card, error } = CardBody.safeParse(body);
    if (!card)
      return refuse(
        response,
        422,
        error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '),
      );
    const { name, limit = Infinity } = seed.columns.find(({ id }) => id === card.column) ?? {};
    const others = [...cards.values()].filter(({ id, column }) => column === card.column && id !== card.id);
    if (others.length >= limit)
      return refuse(response, 409, `“${name}” is full: it holds ${limit} cards at most.`);

    const before = cards.get(card.id);
    if (!before) log(card, `Added to ${name}`);
    else if (before.column !== card.column) log(card, `Moved to ${name}`);
    else log(card, before.title === card.title ? 'Reordered' : 'Renamed');
    cards.set(card.id, card);
    return card;
  }

  const app = jsonServer.create();
  app.use(jsonServer.bodyParser);
  app.use((_request, _response, next) => void setTimeout(next, latency));
  app.get('/columns', (_request, response) => response.json(seed.columns));
  app.get('/activity', (_request, response) => response.json(activity));
  app.get('/cards', ({ query }, response) => {
    const wanted = String(query.q ?? '').toLowerCase();
    response.json(
      [...cards.values()].filter(({ title, label }) => `${title} ${label}`.toLowerCase().includes(wanted)),
    );
  });
  app.post('/cards', (request, response) => {
    const key = request.get('idempotency-key');
    const earlier = key && added.get(key);
    if (earlier) return response.status(201).json(earlier);
    if (cards.has(request.body.id)) return refuse(response, 409, 'That card exists already.');
    const card = store(request.body, response);
    if (card && key) added.set(key, card);
    if (card) response.status(201).json(card);
  });
  app.patch('/cards/:id', ({ params: { id }, body }, response) => {
    if (!cards.has(id)) return refuse(response, 404, 'That card has been deleted.');
    const card = store({ ...cards.get(id), ...body, id }, response);
    if (card) response.json(card);
  });
  app.delete('/cards/:id', ({ params: { id } }, response) => {
    const card = cards.get(id);
    if (card) log(card, 'Deleted');
    cards.delete(id);
    response.status(204).end();
  });
  return app;
}
