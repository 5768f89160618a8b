// Serves dist/playground/ on this machine alone, as plainly as any web server might.

import { readFileSync, readdirSync } from "node:fs";
import { type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

import { SITE } from "./tools.ts";

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Port 0 is any that is free. `folder` ends with a slash. */
export function serve(port: number, folder: string): Promise<{ server: Server; address: string }> {
  const server = createServer(({ url = "" }, response) => {
    const path = url.split("?")[0];
    const file = readdirSync(SITE).find((name) => path === folder + name || (path === folder && name === "index.html"));
    if (!file) return void response.writeHead(404).end();
    response.setHeader("Content-Type", TYPES[extname(file)] ?? "application/octet-stream");
    response.end(readFileSync(join(SITE, file)));
  });
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "localhost", () => {
      resolve({ server, address: `http://localhost:${(server.address() as AddressInfo).port}${folder}` });
    });
  });
}
