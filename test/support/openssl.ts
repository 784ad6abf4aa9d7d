// Test files share a process, in which node-opcua leaves this pointing at a scratch folder that is gone by the next file.
delete process.env.OPENSSL_CONF;
