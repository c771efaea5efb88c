package dev.nyala.blocklog.layout;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A finished piece of a log, whose name gives its blocks: {@code trace_history-41-80.log}. */
public record LogPart(FilePair files, BlockRange range) {
  public static LogPart of(Path folder, String logName, BlockRange range) {
    return new LogPart(
        new FilePair(folder, logName + "-" + range.begin() + "-" + range.last()), range);
  }

  /** The parts of a log that belong to it under a layout, oldest first. */
  public static List<LogPart> find(Path folder, String logName, LogLayout layout)
      throws IOException {
    var parts = new ArrayList<>(in(folder, logName));
    if (layout instanceof LogLayout.Split split
        && Files.isDirectory(split.retainedDir())
        && !Files.isSameFile(split.retainedDir(), folder)) {
      parts.addAll(in(split.retainedDir(), logName));
    }
    parts.sort(Comparator.comparingLong(part -> part.range.begin()));
    return parts;
  }

  private static List<LogPart> in(Path folder, String logName) throws IOException {
    Pattern pattern =
        Pattern.compile("(" + Pattern.quote(logName) + "-(\\d{1,10})-(\\d{1,10}))\\.log");
    var parts = new ArrayList<LogPart>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        Matcher name = pattern.matcher(String.valueOf(file.getFileName()));
        if (name.matches()) {
          var range =
              new BlockRange(Long.parseLong(name.group(2)), Long.parseLong(name.group(3)) + 1);
          parts.add(new LogPart(new FilePair(folder, name.group(1)), range));
        }
      }
    }
    return parts;
  }
}
