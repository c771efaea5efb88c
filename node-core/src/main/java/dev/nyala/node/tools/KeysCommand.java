package dev.nyala.node.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.config.ConfigException;
import dev.nyala.config.options.TokenUri;
import dev.nyala.node.setup.TokenSigner;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** Makes keys. */
@Command(
    name = "keys",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    description = "Makes a key, and prints it or saves it.")
public final class KeysCommand {
  @Option(
      names = {"--file", "-f"},
      scope = ScopeType.INHERIT,
      description = "Save to this new file, which only its owner can read.")
  private @Nullable Path file;

  @Command(description = "A secp256k1 key, for accounts, blocks and peers.")
  void k1() {
    emit(describe(PrivateKey.generate(KeyType.K1)));
  }

  @Command(description = "A secp256r1 key.")
  void r1() {
    emit(describe(PrivateKey.generate(KeyType.R1)));
  }

  @Command(description = "A BLS key for a finalizer, with its proof of possession.")
  void bls() {
    BlsPrivateKey key = BlsPrivateKey.generate();
    emit("Private key: " + key.reveal() + "\n" + publicPart(key));
  }

  @Command(
      description =
          "The public key and proof of possession of the BLS private key on standard input.")
  void pop() throws IOException {
    String line = new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
    emit(
        publicPart(
            BlsPrivateKey.parse(Objects.toString(line, "").replace("Private key:", "").strip())));
  }

  @Command(description = "The public key of a key in a PKCS#11 token.")
  void pkcs11(@Parameters(paramLabel = "URI", description = TokenUri.FORM) String uri) {
    TokenUri token =
        TokenUri.parse(uri)
            .orElseThrow(() -> new ConfigException("Name the key as '" + TokenUri.FORM + "'."));
    emit("Public key: " + TokenSigner.publicKeyOf(token) + "\n");
  }

  private static String describe(PrivateKey key) {
    return "Private key: " + key.reveal() + "\nPublic key: " + key.publicKey() + "\n";
  }

  private static String publicPart(BlsPrivateKey key) {
    return "Public key: "
        + key.publicKey()
        + "\nProof of Possession: "
        + key.proofOfPossession()
        + "\n";
  }

  private void emit(String text) {
    Path target = file;
    if (target == null) {
      System.out.print(text);
    } else if (Files.exists(target)) {
      throw new StorageException(target, "exists, and may hold a key. Choose another name.");
    } else {
      StorageException.running(
          target,
          () -> {
            boolean hasOwners =
                target.getFileSystem().supportedFileAttributeViews().contains("posix");
            Files.writeString(
                hasOwners
                    ? Files.createFile(
                        target,
                        PosixFilePermissions.asFileAttribute(
                            PosixFilePermissions.fromString("rw-------")))
                    : Files.createFile(target),
                text);
          });
    }
  }
}
