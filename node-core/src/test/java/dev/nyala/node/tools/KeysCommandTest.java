package dev.nyala.node.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeysCommandTest {
  @TempDir Path folder;

  private static List<String> values(String printed) {
    return printed.lines().map(line -> line.substring(line.indexOf(": ") + 2)).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"k1", "r1"})
  void thePublicKeyIsThatOfThePrivateOne(String kind) {
    List<String> pair = values(Run.printing("keys", kind));
    assertThat(PrivateKey.parse(pair.get(0)).publicKey()).hasToString(pair.get(1));
  }

  @Test
  void aBlsKeyComesWithItsProofOfPossession() {
    List<String> printed = values(Run.printing("keys", "bls"));
    BlsPrivateKey key = BlsPrivateKey.parse(printed.get(0));
    assertThat(printed).endsWith(key.publicKey().toString(), key.proofOfPossession().toString());
  }

  @Test
  void aKeyFileIsPrivateAndNeverOverwritten() throws IOException {
    Path file = folder.resolve("key");
    assertThat(Run.printing("keys", "k1", "--file", file)).isEmpty();
    String key = Files.readString(file);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(Run.refusing("keys", "k1", "--file", file)).contains("exists");
    assertThat(file).hasContent(key);
  }
}
