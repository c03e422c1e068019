// In Node, axios uses node:http and not fetch.
import axios from 'axios';

export function get(origin) {
  // It alone would follow a proxy setting in the environment.
  const api = axios.create({ baseURL: origin, proxy: false });
  return async (id) => (await api.get(`/items/${id}`)).data;
}
