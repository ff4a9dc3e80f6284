/** Tables: CSV and Excel, and how the names and cells of any row make a shape. */
package io.quadrat.formats.table;
