export function get(origin) {
  return async (id) => {
    const response = await fetch(`${origin}/items/${id}`);
    if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    return response.json();
  };
}
