import ky from 'ky';

export function get(origin) {
  const api = ky.create({ prefixUrl: origin });
  return (id) => api.get(`items/${id}`).json();
}
