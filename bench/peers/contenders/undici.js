import { Agent } from 'undici';

export function get(origin) {
  const agent = new Agent();
  return async (id) => {
    const { statusCode, body } = await agent.request({ origin, path: `/items/${id}`, method: 'GET' });
    if (statusCode !== 200) throw new Error(`The server answered ${statusCode}.`);
    return body.json();
  };
}
