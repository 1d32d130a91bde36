import { defineConfig } from 'specbean';

export default defineConfig({
  report: {
    title: 'The kettle shop',
    log: 'out/run.json',
    page: 'out/index.html',
    issueUrlPrefix: 'https://shop.example/issues/',
  },
});
