import { afterAll } from '@jest/globals';
import { startFleet } from './fleet.js';

/** In ms. A scenario waits for real leases, among many processes. */
export const PATIENCE = 180_000;

const fleets = [];
// For a scenario that timed out.
afterAll(() => Promise.all(fleets.map((fleet) => fleet.close())));

/** Runs a scenario on three workers and a caller, unless `settings` says otherwise. */
export async function withFleet(settings, scenario) {
  const fleet = await startFleet(settings);
  fleets.push(fleet);
  try {
    await scenario(fleet);
  } finally {
    await fleet.close();
  }
}
