import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the site stand at any path.
  base: "./",
  // The examples and the guide are the repository's own files.
  server: { fs: { allow: [".", "../../docs", "../../examples"] } },
  build: { assetsInlineLimit: 0, chunkSizeWarningLimit: 900 },
});
