# An example; see docs/install.md. Put the service on the network of your mail server, whose
# Postfix then reaches it as inet:forsale-milter:8895. Do not publish the port, since the milter
# protocol has no authentication.
services:
  forsale-milter:
    image: forsale-milter
    # The image is built here, and is in no registry.
    pull_policy: never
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
      # Large attachments wait here. A tmpfs would keep them in memory.
      - /var/tmp
      # - ./forsale-milter:/etc/forsale-milter:ro
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  audit:
