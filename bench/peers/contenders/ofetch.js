import { ofetch } from 'ofetch';

export function get(origin) {
  const api = ofetch.create({ baseURL: origin });
  return (id) => api(`/items/${id}`);
}
