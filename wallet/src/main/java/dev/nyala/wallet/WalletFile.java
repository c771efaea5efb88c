package dev.nyala.wallet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.platform.files.PrivateFiles;
import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Secrets;
import dev.nyala.protocol.crypto.hash.HashAlgorithm;
import dev.nyala.protocol.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.SortedMap;
import java.util.TreeMap;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * A wallet in keosd's format: {@code {"cipher_keys": HEX}}. The SHA-512 of the password gives the
 * key and the initial vector of AES-256-CBC. The plain text is that hash, then the pairs of keys.
 */
record WalletFile(Path path, Bytes cipherText) {
  private static final int MAX_BYTES = 64 << 20;
  private static final int KEY_BYTES = 32;
  private static final int VECTOR_BYTES = 16;

  /** A password's hash, which is all that an unlocked wallet keeps of it. */
  record Secret(Bytes hash) {
    static Secret of(String password) {
      return new Secret(Bytes.wrap(HashAlgorithm.SHA512.hash(password.getBytes(UTF_8))));
    }

    @Override
    public String toString() {
      return Secrets.HIDDEN;
    }
  }

  static WalletFile read(Path path) {
    try {
      if (Files.size(path) > MAX_BYTES) {
        throw new IOException("it is larger than " + MAX_BYTES + " bytes");
      }
      return new WalletFile(
          path, Json.parse(UnicodeText.decode(Files.readAllBytes(path))).get("cipher_keys").hex());
    } catch (NoSuchFileException _) {
      throw ErrorCode.WALLET_NONEXISTENT.because("Unable to open file: " + path);
    } catch (IOException failure) {
      throw ErrorCode.WALLET.because(path + " cannot be read: " + failure);
    } catch (ChainException _) {
      // The parser's message would quote the file, which may be a list of private keys.
      throw ErrorCode.WALLET.because(path + " is not a wallet, or is damaged. Restore a backup.");
    }
  }

  /** The keys are on disk when this returns. If it throws, the file is as it was. */
  static WalletFile write(Path path, Secret secret, SortedMap<PublicKey, PrivateKey> keys) {
    ByteWriter plain = new ByteWriter().writeRaw(secret.hash()).writeListSize(keys.size());
    keys.forEach((publicKey, privateKey) -> plain.write(publicKey).write(privateKey));
    try {
      Bytes cipherText = crypt(Cipher.ENCRYPT_MODE, secret, plain.toBytes());
      PrivateFiles.replace(
          path, ("{\n  \"cipher_keys\": \"" + cipherText.toHex() + "\"\n}").getBytes(UTF_8));
      return new WalletFile(path, cipherText);
    } catch (IOException | GeneralSecurityException failure) {
      throw ErrorCode.WALLET.because(path + " cannot be written, and is unchanged: " + failure);
    }
  }

  /** Another name for the file, or a backup put in its place, may have brought it other keys. */
  boolean hasChangedOnDisk() {
    return Files.exists(path) && !equals(read(path));
  }

  SortedMap<PublicKey, PrivateKey> decrypt(Secret secret) {
    try {
      var plain = new ByteReader(crypt(Cipher.DECRYPT_MODE, secret, cipherText));
      if (!MessageDigest.isEqual(plain.readRaw(secret.hash().size()), secret.hash().toArray())) {
        throw wrongPassword();
      }
      var keys = new TreeMap<PublicKey, PrivateKey>();
      for (int left = plain.readListSize(); left > 0; left--) {
        keys.put(PublicKey.read(plain), PrivateKey.read(plain));
      }
      return keys;
    } catch (GeneralSecurityException | ChainException _) {
      throw wrongPassword();
    }
  }

  private ChainException wrongPassword() {
    return ErrorCode.WALLET_INVALID_PASSWORD.because(
        "Invalid password for wallet: \"" + path + '"');
  }

  private static Bytes crypt(int mode, Secret secret, Bytes input) throws GeneralSecurityException {
    byte[] hash = secret.hash().toArray();
    Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
    cipher.init(
        mode,
        new SecretKeySpec(hash, 0, KEY_BYTES, "AES"),
        new IvParameterSpec(hash, KEY_BYTES, VECTOR_BYTES));
    return Bytes.wrap(cipher.doFinal(input.unsafeArray()));
  }
}
