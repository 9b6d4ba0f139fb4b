import type { Response } from 'express';

const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'";

/** Sends the page on which an API is read and tried. Addresses are relative, so that it works under a proxy's prefix too. */
export function sendSwaggerPage(response: Response, libraryFolder: string, startScript: string): void {
  response.set('Content-Security-Policy', POLICY).send(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>docgate API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${libraryFolder}swagger-ui.css">
<main id="api"></main>
<script src="${libraryFolder}swagger-ui-bundle.js"></script>
<script src="${startScript}"></script>
</html>
`);
}
