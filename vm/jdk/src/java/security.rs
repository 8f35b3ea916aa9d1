//! Digests and ciphers.

atoll_core::bindings! {
    class AesCrypt = "com/sun/crypto/provider/AESCrypt" {
        K: Field<Ref>,
        sessionK: Field<Ref>,
    }

    class CipherBlockChaining = "com/sun/crypto/provider/CipherBlockChaining" {
        r: Field<Ref>,
    }

    class CounterMode = "com/sun/crypto/provider/CounterMode" {
        counter: Field<Ref>,
        encryptedCounter: Field<Ref>,
        used: Field<i32>,
    }

    class FeedbackCipher = "com/sun/crypto/provider/FeedbackCipher" {
        embeddedCipher: Field<Ref>,
    }

    class Sha1 = "sun/security/provider/SHA" {
        state: Field<Ref>,
    }

    class Sha256 = "sun/security/provider/SHA2" {
        state: Field<Ref>,
    }

    class Sha512 = "sun/security/provider/SHA5" {
        state: Field<Ref>,
    }
}
