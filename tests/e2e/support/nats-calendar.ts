// NATS stamps messages with the machine's clock, which a test cannot move. This proxy in front of a real server
// replaces each timestamp on its way to the client, so that a stream can span months.
import { once } from "node:events";
import { type AddressInfo, type Socket, connect, createServer } from "node:net";
import { waitFor } from "./process.js";

export class NatsCalendar {
  port = 0;
  /** What was stamped from the real time `from` on is shown at `instant`. The latest comes first. */
  private readonly periods: { from: number; instant: number }[] = [];
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer({ noDelay: true }, (client) => this.forward(client));

  constructor(private readonly natsPort: number) {}

  async open(): Promise<this> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.port = (this.server.address() as AddressInfo).port;
    return this;
  }

  close(): void {
    for (const socket of this.sockets) socket.destroy();
    this.server.close();
  }

  async stampFromNowOn(instant: number): Promise<void> {
    const from = Date.now() + 1;
    this.periods.unshift({ from, instant });
    await waitFor("the next millisecond", () => Date.now() >= from);
  }

  /** In milliseconds. The finer digits of a timestamp stay, and tell one message from another. */
  private shown(real: number): number {
    return this.periods.find(({ from }) => from <= real)?.instant ?? real;
  }

  /** A delivery's timestamp is in its reply subject, in nanoseconds. */
  private restampLine(line: string): string {
    return line.replace(/(\$JS\.ACK\.\S+\.)(\d{13})(\d{6}\.)/, (_, before, real, rest) => {
      return before + this.shown(Number(real)) + rest;
    });
  }

  private restampAnswer(answer: string): string {
    return answer.replace(
      /"(2\d{3}-[\d-]+T[\d:]+)(?:\.(\d{1,3})(\d*))?Z"/g,
      (_, seconds, millis = "0", rest = "") => {
        const shown = new Date(this.shown(Date.parse(`${seconds}.${millis}Z`)));
        return `"${shown.toISOString().replace("Z", rest)}Z"`;
      },
    );
  }

  /** Passes on each whole operation of the server's, and gives what is left. */
  private pass(heard: string, client: Socket): string {
    let rest = heard;
    for (let end = rest.indexOf("\r\n"); end >= 0; end = rest.indexOf("\r\n")) {
      const line = rest.slice(0, end);
      const size = /^H?MSG .* (\d+)$/.exec(line)?.[1];
      const length = end + 2 + (size ? Number(size) + 2 : 0);
      if (rest.length < length) break;
      const payload = rest.slice(end + 2, length);
      const changed = payload.startsWith('{"type":"io.nats.jetstream')
        ? this.restampAnswer(payload)
        : payload;
      const sized = size ? line.replace(/\d+$/, `${changed.length - 2}`) : line;
      client.write(`${this.restampLine(sized)}\r\n${changed}`, "latin1");
      rest = rest.slice(length);
    }
    return rest;
  }

  private forward(client: Socket): void {
    const broker = connect({ port: this.natsPort, host: "127.0.0.1", noDelay: true }).setEncoding("latin1");
    for (const [socket, other] of [
      [client, broker],
      [broker, client],
    ]) {
      this.sockets.add(socket);
      socket.on("error", () => {}).on("close", () => this.sockets.delete(socket) && other.destroy());
    }
    client.pipe(broker);
    let rest = "";
    broker.on("data", (text) => {
      rest = this.pass(rest + text, client);
    });
  }
}
