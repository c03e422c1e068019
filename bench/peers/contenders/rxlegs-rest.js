import { lastValueFrom } from 'rxjs';
import { JsonClient } from '../../../dist/rest/index.js';

export function get(origin, options) {
  const api = new JsonClient(origin, options);
  return (id) => lastValueFrom(api.get('/items/{id}', { params: { id } }));
}
