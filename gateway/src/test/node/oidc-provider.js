// A real OpenID provider on a loopback port: node oidc-provider.js PORT
// Each client gets JWT access tokens by the client-credentials grant. Every start makes new signing keys.
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import Provider from 'oidc-provider';

const port = Number(process.argv[2]);
const audience = 'https://api.test';
const scope = 'read write admin';
const secret = 's3cret: +/%&=';

/** The signing algorithm and the token lifetime in seconds of each client. */
const clients = {
  gateway: { alg: 'RS256', seconds: 300 },
  ann: { alg: 'RS256', seconds: 300 },
  bob: { alg: 'RS256', seconds: 300 },
  brief: { alg: 'RS256', seconds: 30 },
  pss: { alg: 'PS256', seconds: 300 },
  elliptic: { alg: 'ES256', seconds: 300 },
  edwards: { alg: 'EdDSA', seconds: 300 },
};

function signingKey(type, options) {
  return { ...generateKeyPairSync(type, options).privateKey.export({ format: 'jwk' }), kid: randomUUID(), use: 'sig' };
}

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: Object.keys(clients).map((id) => ({
    client_id: id,
    client_secret: secret,
    token_endpoint_auth_method: 'client_secret_basic',
    grant_types: ['client_credentials'],
    response_types: [],
    redirect_uris: [],
  })),
  jwks: {
    keys: [signingKey('rsa', { modulusLength: 2048 }), signingKey('ec', { namedCurve: 'P-256' }), signingKey('ed25519')],
  },
  cookies: { keys: [randomUUID()] },
  ttl: { ClientCredentials: (context, token, client) => clients[client.clientId].seconds },
  features: {
    devInteractions: { enabled: false },
    clientCredentials: { enabled: true },
    resourceIndicators: {
      enabled: true,
      defaultResource: () => audience,
      getResourceServerInfo: (context, resource, client) => ({
        audience: resource,
        scope,
        accessTokenFormat: 'jwt',
        jwt: { sign: { alg: clients[client.clientId].alg } },
      }),
    },
  },
});

provider.listen(port, '127.0.0.1');
