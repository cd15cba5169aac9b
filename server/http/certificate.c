#include "server/http/certificate.h"

#include "server/base/file.h"

enum {
    MAX_CHAIN = 16,         /* Real chains have two to four certificates. */
    MAX_FILE_SIZE = 1 << 20 /* Anything larger is the wrong file. */
};

struct certificate {
    gnutls_pcert_st chain[MAX_CHAIN];
    unsigned length;
    gnutls_privkey_t key;
    struct certificate *older; /* Kept, because a connection may still be using it. */
};

static struct certificate *current;

static void free_certificate(struct certificate *certificate)
{
    for (unsigned i = 0; i < certificate->length; i++)
        gnutls_pcert_deinit(&certificate->chain[i]);
    gnutls_privkey_deinit(certificate->key);
    free(certificate);
}

/* Loading the pair as credentials is GnuTLS's way to learn whether the key is the certificate's. */
static int check_pair(const gnutls_datum_t *chain, const gnutls_datum_t *key)
{
    gnutls_certificate_credentials_t credentials;
    int status = gnutls_certificate_allocate_credentials(&credentials);
    if (status < 0)
        return status;
    status = gnutls_certificate_set_x509_key_mem(credentials, chain, key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(credentials);
    return status;
}

static int parse_pem(struct certificate *certificate, const struct buffer *chain_pem,
                     const struct buffer *key_pem)
{
    gnutls_datum_t chain = {(unsigned char *)chain_pem->data, chain_pem->size};
    gnutls_datum_t key = {(unsigned char *)key_pem->data, key_pem->size};
    unsigned length = MAX_CHAIN;
    int status = check_pair(&chain, &key);
    if (status >= 0)
        status = gnutls_privkey_init(&certificate->key);
    if (status >= 0)
        status = gnutls_privkey_import_x509_raw(certificate->key, &key, GNUTLS_X509_FMT_PEM, NULL, 0);
    if (status >= 0)
        status =
            gnutls_pcert_list_import_x509_raw(certificate->chain, &length, &chain, GNUTLS_X509_FMT_PEM, 0);
    if (status >= 0)
        certificate->length = length;
    return status;
}

bool certificate_load(const char *certificate_file, const char *key_file, struct error *error)
{
    struct buffer chain = {0}, key = {0};
    struct certificate *certificate = xcalloc(1, sizeof *certificate);
    bool ok = file_read(certificate_file, MAX_FILE_SIZE, &chain, error) &&
              file_read(key_file, MAX_FILE_SIZE, &key, error);
    int status = ok ? parse_pem(certificate, &chain, &key) : 0;
    if (status < 0)
        ok = FAIL(error, ERROR_INVALID, "cannot use %s with %s: %s", certificate_file, key_file,
                  gnutls_strerror(status));
    buffer_free(&chain);
    buffer_free(&key);
    if (!ok) {
        free_certificate(certificate);
        return false;
    }
    certificate->older = current;
    current = certificate;
    return true;
}

void certificate_unload(void)
{
    while (current) {
        struct certificate *older = current->older;
        free_certificate(current);
        current = older;
    }
}

int certificate_retrieve(gnutls_session_t session, const gnutls_datum_t *authorities, int authority_count,
                         const gnutls_pk_algorithm_t *algorithms, int algorithm_count,
                         gnutls_pcert_st **chain, unsigned *length, gnutls_privkey_t *key)
{
    (void)session, (void)authorities, (void)authority_count, (void)algorithms, (void)algorithm_count;
    *chain = current->chain;
    *length = current->length;
    *key = current->key;
    return 0;
}
