/** An RFC 3339 instant. */
export type Instant = string;

type Moment = Instant | number;

/** Shows times in the store's time zone, whatever the browser's own is. */
export class Calendar {
  readonly show: (at: Moment) => string;
  readonly day: (at: Moment) => string;
  readonly time: (at: Moment) => string;
  private readonly date: (at: Moment) => string;

  constructor(locale: string, timeZone: string) {
    function formatter(options: Intl.DateTimeFormatOptions): (at: Moment) => string {
      const format = new Intl.DateTimeFormat(locale, { timeZone, ...options });
      return (at) => format.format(new Date(at));
    }
    this.show = formatter({ dateStyle: "medium", timeStyle: "short" });
    this.date = formatter({ dateStyle: "medium" });
    this.day = formatter({ day: "numeric", month: "short" });
    this.time = formatter({ timeStyle: "short" });
  }

  /** A start at midnight is written as its day. */
  showStart(at: Instant): string {
    return this.isMidnight(at) ? this.date(at) : this.show(at);
  }

  /** An end at midnight is written as the day before, which is how labels print it. */
  showEnd(at: Instant): string {
    return this.isMidnight(at) ? this.date(Date.parse(at) - 1) : this.show(at);
  }

  private isMidnight(at: Instant): boolean {
    return this.date(at) !== this.date(Date.parse(at) - 1);
  }
}
