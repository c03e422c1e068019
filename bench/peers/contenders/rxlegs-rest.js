import { lastValueFrom } from 'rxjs';
import { JsonClient } from '../../../dist/rest/index.js';

export function get(origin) {
  const api = new JsonClient(origin);
  return (id) => lastValueFrom(api.get('/items/{id}', { params: { id } }));
}
