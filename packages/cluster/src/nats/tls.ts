import type { Socket } from "node:net";
import { checkServerIdentity, type PeerCertificate } from "node:tls";
import type { NatsConnectionOptions } from "./access.js";

/** Node calls it on the options of the TLS connection. */
function checkDialledName(this: { servername?: string; socket?: Socket }, _name: string, certificate: PeerCertificate) {
  const dialled = this.servername || this.socket?.remoteAddress;
  return dialled ? checkServerIdentity(dialled, certificate) : new Error("the server's address is not known");
}

/**
 * When the NATS client upgrades a connection to an IP address, it gives Node no name, and Node then checks the
 * certificate against `localhost`. These options check it against the address, for each server of a cluster.
 */
export function checkingAddresses(options: NatsConnectionOptions): NatsConnectionOptions {
  const { tls } = options;
  if (!tls || tls.handshakeFirst) return options;
  return { ...options, tls: { ...{ checkServerIdentity: checkDialledName }, ...tls } };
}

export const isWrongName = (error: unknown): boolean =>
  error instanceof Error && "code" in error && error.code === "ERR_TLS_CERT_ALTNAME_INVALID";
