/** Another server's activity, to be passed on as it came. Nothing that walks this host's own objects enters it. */
export class Verbatim {
  readonly #activity: unknown

  constructor(activity: unknown) {
    this.#activity = activity
  }

  toJSON(): unknown {
    return this.#activity
  }
}
