export class Health {
  max = 1;
  /** Seconds of safety after a hit. */
  grace = 0;
  left = 0;
  safeFor = 0;

  onRegister(): void {
    this.left = this.max;
  }
}

/** What destroying the entity is worth. */
export class Bounty {
  points = 0;
  giftChance = 0;
}

/** What the entity leaves behind. */
export class Splits {
  into = 'Drone';
  count = 2;
}
