import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/target/', '.ci/', 'clients/typescript/', 'examples/node/game-loop.mjs', 'src/server/main/resources/viewer/{geographic,main,page,planar,shapes}.js'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['src/server/main/resources/viewer/*.js'], languageOptions: { globals: { ...globals.browser, L: 'readonly' } } },
  { files: ['examples/game/page/*.js'], languageOptions: { globals: globals.browser } },
];
