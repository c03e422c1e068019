export function get(origin, init) {
  return async (id) => {
    const response = await fetch(`${origin}/items/${id}`, init?.());
    if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    return response.json();
  };
}
