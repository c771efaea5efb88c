/**
 * The node's options, each declared once in {@link dev.nyala.config.options}, and the reading of
 * flags and {@code config.ini} into {@link dev.nyala.config.Settings}.
 */
@NullMarked
package dev.nyala.config;

import org.jspecify.annotations.NullMarked;
