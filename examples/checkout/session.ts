export class Session {
  user: string | undefined;
}

export class IsSignedIn {
  static readonly inject = [Session] as const;
  constructor(private readonly session: Session) {}

  approve() {
    return this.session.user !== undefined;
  }
}
