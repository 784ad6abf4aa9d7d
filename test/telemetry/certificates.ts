import { execFileSync } from 'node:child_process';

/** Writes ca, server, named, client and user, each as NAME.crt and NAME.key. The CA signs all but the user's. */
export function makeCertificates(folder) {
  const make = (name, ...more) =>
    execFileSync(
      'openssl',
      [
        'req',
        '-x509',
        '-newkey',
        'rsa:2048',
        '-nodes',
        '-days',
        '2',
        '-subj',
        `/CN=${name}`,
        '-keyout',
        `${name}.key`,
        '-out',
        `${name}.crt`,
        ...more,
      ],
      { cwd: folder, stdio: 'pipe', env: { PATH: process.env.PATH } },
    );
  const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:false'];
  make('ca');
  make('server', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1');
  const asServer = [
    '-addext',
    'keyUsage=digitalSignature,nonRepudiation,keyEncipherment,dataEncipherment',
    '-addext',
    'extendedKeyUsage=serverAuth,clientAuth',
  ];
  make('named', ...signed, ...asServer, '-addext', 'subjectAltName=URI:urn:named,DNS:scada.plant.test');
  make('client', ...signed);
  make(
    'user',
    '-addext',
    'keyUsage=digitalSignature,nonRepudiation,keyEncipherment,dataEncipherment,keyCertSign',
    '-addext',
    'subjectAltName=URI:urn:user',
  );
}
