# An example; see docs/install.md. Put the service on the network of your mail server, whose
# Postfix then reaches it as inet:forsale-milter:8895. Do not publish the port, since the milter
# protocol has no authentication.
services:
  forsale-milter:
    image: forsale-milter
    build:
      context: ../..
      dockerfile: conf/container/Containerfile
    restart: unless-stopped
    environment:
      # FORSALE_KEY sets the setting `key`. Without nameservers, Docker's own resolver is asked.
      # FORSALE_NAMESERVERS: unbound
      # FORSALE_PROTECTED_DOMAINS: example.com, example.org
      FORSALE_AUDIT_LOG: /var/log/forsale-milter/audit.jsonl
    volumes:
      - audit:/var/log/forsale-milter
      # - ./forsale-milter:/etc/forsale-milter:ro
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  audit:
