package dev.nyala.wallet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WalletsTest {
  /** Written by the keosd of Spring 1.2.2, with a new key of each kind. */
  private static final String SPRING_WALLET =
      """
      {
        "cipher_keys": "5032c29d139a4b98f9b41db09defa1ba8d191161652dcbbed7e61e15a890aed5c056a6700361\
      d0dda0c163d55e555adde1bc328bf782538657f21b67ee4bea94a8be63d8010cbe1c75740a6b1b3dede3b62a38ccfb\
      5892b109da5544e6d336a04bb4532e5b2d4d0422210e8f0c2f753b24312fc3389d66822fc8d01c91a85c889915ac80\
      cb33dc48559f11b7cfd0638e49f625c48562530ee12b91f33b361682a60e1a5c091691483e7c92cf46a2ea11bcf5f0\
      52032660a300a5195363fdb83f3f777ce283ccb3a2fb5f923504b8f6d0"
      }\
      """;

  private static final String SPRING_PASSWORD =
      "PW5JGdJf5rSLEkbJbsSrGbzGRid2JN78CKsbaNzUfqY5xXDhB69Kh";
  private static final PrivateKey KEY = DevelopmentKeys.of(Name.of("alice"));

  @TempDir private Path folder;
  private Instant now = Instant.EPOCH;
  private Wallets wallets;

  @BeforeEach
  void openFolder() {
    wallets = new Wallets(folder, () -> now, Duration.ofSeconds(10));
  }

  @Test
  void springsFileIsReadAndWrittenBackByteForByte() throws IOException {
    Path file = Files.writeString(folder.resolve("old.wallet"), SPRING_WALLET);
    wallets.unlock("old", SPRING_PASSWORD);
    assertThat(wallets.publicKeys())
        .map(PublicKey::toString)
        .containsExactly(
            "EOS6MD5yG7m3G5YwvhsgNUg8PMTn2BYpf5EohUrbBVXYyZcoXvqk6",
            "PUB_R1_8JaRXM2dvngfsWfqcTdqEtFWBpR5yDoGZGL7pXn8rMtn335USu");
    assertThat(wallets.publicKeys())
        .allMatch(key -> wallets.sign(Digest.ZERO, key).recover(Digest.ZERO).equals(key));
    wallets.named("old").add(KEY);
    assertThat(Files.readString(file)).isNotEqualTo(SPRING_WALLET);
    wallets.named("old").remove(KEY.publicKey());
    assertThat(Files.readString(file)).isEqualTo(SPRING_WALLET);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void walletsLockWhenNoneHasBeenUsedForTheTimeout() {
    var _ = wallets.create("a");
    for (int i = 0; i < 3; i++) {
      now = now.plusSeconds(9);
      wallets.noteUse();
    }
    assertThat(wallets.list()).containsExactly("a *");
    now = now.plusSeconds(10);
    wallets.noteUse();
    assertThat(wallets.list()).containsExactly("a");
  }

  @Test
  void aKeyThatCannotBeSavedIsNotKept() throws IOException {
    String password = wallets.create("a");
    wallets.named("a").add(KEY);
    Files.createDirectories(folder.resolve("a.wallet.partial/in the way"));
    assertThatThrownBy(() -> wallets.named("a").add(PrivateKey.generate(KeyType.K1)))
        .hasMessageContaining("is unchanged");
    assertThat(wallets.publicKeys()).containsExactly(KEY.publicKey());
    wallets.lockAll();
    wallets.unlock("a", password);
    assertThat(wallets.publicKeys()).containsExactly(KEY.publicKey());
  }

  @Test
  void keysThatCameToTheFileByAnotherNameAreNotOverwritten() throws IOException {
    String password = wallets.create("a");
    Files.createSymbolicLink(folder.resolve("b.wallet"), folder.resolve("a.wallet"));
    wallets.unlock("b", password);
    wallets.named("a").add(KEY);
    PrivateKey other = PrivateKey.generate(KeyType.K1);
    assertThatThrownBy(() -> wallets.named("b").add(other)).hasMessageContaining("has changed");
    wallets.lockAll();
    wallets.unlock("b", password);
    wallets.named("b").add(other);
    assertThat(wallets.publicKeys()).containsOnly(KEY.publicKey(), other.publicKey());
  }

  @Test
  void aFoldersLockIsLostWithItsFile() throws IOException {
    try (FolderLock lock = FolderLock.take(folder)) {
      assertThat(lock.isHeld()).isTrue();
      Files.delete(lock.file());
      assertThat(lock.isHeld()).isFalse();
      try (FolderLock rival = FolderLock.take(folder)) {
        assertThat(List.of(lock.isHeld(), rival.isHeld())).containsExactly(false, true);
      }
    }
  }

  @Test
  void aWalletThatIsALinkStaysOne() throws IOException {
    Path real = Files.writeString(folder.resolve("elsewhere"), SPRING_WALLET);
    Path link = Files.createSymbolicLink(folder.resolve("a.wallet"), real);
    wallets.unlock("a", SPRING_PASSWORD);
    wallets.named("a").add(KEY);
    assertThat(link).isSymbolicLink();
    assertThat(WalletFile.read(real).decrypt(WalletFile.Secret.of(SPRING_PASSWORD)))
        .containsKey(KEY.publicKey());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "list_keys  | ['a', 'wrong']           | 500 | 3120005",
        "remove_key | ['a', 'wrong', 'PUBLIC'] | 500 | 3120005",
        "import_key | ['a', 'SECRET']          | 500 | 3120008",
        "import_key | ['a', SECRET]            | 400 | 3200006",
        "import_key | ['a', 'SECRETx']         | 500 | 10",
        "import_key | ['a']                    | 400 | 3200006",
        "import_key | ['SECRET', 'a']          | 500 | 3120002",
        "sign_digest| ['SECRET', 'PUBLIC']     | 500 | 10",
        "sign_transaction| [{}, [], 'SECRET']  | 500 | 10",
        "create     | '../a'                   | 500 | 3120000",
        "create     | 'a'                      | 500 | 3120001",
        "lock_all   | 'a'                      | 400 | 3200006",
        "set_timeout| -1                       | 500 | 3120011"
      })
  void aRefusalHasKeosdsCodeAndShowsNoKey(String route, String body, int status, int code) {
    var _ = wallets.create("a");
    wallets.named("a").add(KEY);
    String request =
        body.replace('\'', '"')
            .replace("PUBLIC", KEY.publicKey().toString())
            .replace("SECRET", KEY.reveal());
    Reply reply = new WalletRoutes(wallets).answer("/v1/wallet/" + route, Bytes.ofUtf8(request));
    assertThat(reply.status()).isEqualTo(status);
    assertThat(reply.body().toJson())
        .contains("\"code\":" + code + ",")
        .doesNotContain(KEY.reveal().substring(1, 12));
  }

  @Test
  void theConfigFileIsReadAsEditorsSaveItAndFlagsCountBeforeIt() throws IOException {
    Files.writeString(
        folder.resolve("config.ini"),
        """
        \ufeff# mine
        unlock-timeout = 5 # seconds
        wallet-dir = "my keys"
        max-body-size=7
        plugin = eosio::wallet_plugin
        verbose-http-errors = true
        access-control-allow-credentials = 1
        http-validate-host = off
        http-server-address =
        """
            .replace("\n", "\r\n"));
    KeosdOptions options =
        KeosdOptions.read(List.of("--config-dir", folder.toString(), "--max-body-size=9"));
    assertThat(
            List.<Object>of(
                options.unlockTimeout,
                options.walletDir,
                options.maxBodySize,
                options.httpServerAddress,
                options.allowsCredentials,
                options.validatesHost))
        .containsExactly(5L, Path.of("my keys"), 9, "", true, false);
  }
}
