package dev.nyala.node.doctor;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** One line of the report. Unless all is well, its text gives the cause and the remedy. */
record Finding(Severity severity, String text) {
  enum Severity {
    OK,
    WARNING,
    PROBLEM;

    @FormatMethod
    Finding of(String format, Object... values) {
      return new Finding(this, String.format(Locale.ROOT, format, values));
    }
  }
}
