package dev.nyala.node.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.failover.link.GroupSettings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The options for fail-over groups and tokens. */
class SharedKeysSetupTest {
  private static final String SECRET = "0123456789abcdef".repeat(2);
  private static final String PAIR =
      "--failover-member=a=127.0.0.1:1 --failover-member=b=127.0.0.1:2";
  private static final String TOKEN =
      "--signature-provider=EOS6MRyAjQq8ud7hVNYcfnVPJqcVpscN5So8BhtHuGYqET5GDW5CV=pkcs11:token=t;object=o?module-path=m&";

  @TempDir Path folder;

  private ProductionSetup read(String flags) {
    var all = new ArrayList<>(List.of(flags.split(" ", -1)));
    all.addAll(List.of("--config-dir", folder.toString(), "--data-dir", folder.toString()));
    return NodeSetup.of(Settings.read(all)).production();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aSecretIsTheSameHoweverItsFileWasSaved(Charset encoding) throws IOException {
    Files.write(folder.resolve("secret"), ("\ufeff" + SECRET + " \r\n").getBytes(encoding));
    GroupSettings group =
        read(PAIR + " --failover-name=b --failover-secret-file=secret").group().orElseThrow();
    assertThat(group.secret().toUtf8()).isEqualTo(SECRET);
    assertThat(group.listen().port()).isEqualTo(2);
    assertThat(group.toString()).doesNotContain(group.secret().toString());
  }

  @ParameterizedTest
  @CsvSource({
    "--failover-name=a, two or three members",
    PAIR + " --failover-member=a=127.0.0.1:3, gives a two addresses",
    PAIR + " --failover-member=c=127.0.0.1:2, have one address",
    PAIR + " --failover-name=c, Set failover-name",
    PAIR + " --failover-name=a, needs a failover-secret-file",
    PAIR + " --failover-name=a --failover-secret-file=absent, does not exist",
    PAIR + " --failover-name=a --failover-secret-file=short, fewer than 32",
    TOKEN + "pin-source=absent, does not exist"
  })
  void aMistakeIsNamed(String flags, String message) throws IOException {
    Files.writeString(folder.resolve("short"), "hunter2");
    assertThatThrownBy(() -> read(flags))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aPinInTheOptionIsRefusedAndNotRepeated() {
    assertThatThrownBy(() -> read(TOKEN + "pin-value=hunter2"))
        .hasMessageContaining("pin-source=FILE")
        .hasMessageNotContaining("hunter2");
  }
}
