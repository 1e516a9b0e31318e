/** What passes between lowtide's own transports and the drivers that run them. */
package dev.lowtide.driver;
