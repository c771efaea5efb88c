package dev.nyala.node.doctor;

import static dev.nyala.node.doctor.Finding.Severity.OK;
import static dev.nyala.node.doctor.Finding.Severity.PROBLEM;
import static dev.nyala.node.doctor.Finding.Severity.WARNING;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_READ;

import dev.nyala.config.Settings;
import dev.nyala.config.TextFiles;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Looks for private keys that others can read. One in a comment is as readable as any. */
final class KeyCheck {
  private static final Pattern PRIVATE_KEY =
      Pattern.compile("\\b(5[HJK][1-9A-HJ-NP-Za-km-z]{49}\\b|PVT_(K1|R1|BLS)_[\\w-]{40,})");

  private KeyCheck() {}

  static List<Finding> of(Settings settings, List<String> flags) {
    var findings = new ArrayList<Finding>();
    Path file = settings.configFile();
    if (Files.exists(file)
        && holdsKey(UnicodeText.decode(TextFiles.read(file)))
        && StorageException.getting(file, () -> isReadableByAll(file))) {
      findings.add(
          PROBLEM.of("Every user can read the private keys in %s. Use chmod o-r on it.", file));
    }
    if (flags.stream().anyMatch(KeyCheck::holdsKey)) {
      findings.add(
          PROBLEM.of(
              "Every user can read a private key on the command line, with ps. Move it to %s.",
              file));
    }
    if (!settings.get(ProducerOptions.PRODUCER_NAME).isEmpty()
        && !settings.isGiven(ProducerOptions.SIGNATURE_PROVIDER)) {
      findings.add(
          WARNING.of(
              "Blocks would be signed with the development key, which everyone knows. Add a"
                  + " signature-provider."));
    }
    return findings.isEmpty()
        ? List.of(OK.of("No private key lies open to every user."))
        : findings;
  }

  /** The default {@code config.ini} shows the development key, which is no secret. */
  private static boolean holdsKey(String text) {
    return PRIVATE_KEY
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .anyMatch(key -> !key.equals(DevelopmentKeys.SYSTEM));
  }

  private static boolean isReadableByAll(Path link) throws IOException {
    Path file = link.toRealPath();
    for (Path folder = file.getParent(); folder != null; folder = folder.getParent()) {
      if (!Files.getPosixFilePermissions(folder).contains(OTHERS_EXECUTE)) {
        return false;
      }
    }
    return Files.getPosixFilePermissions(file).contains(OTHERS_READ);
  }
}
