/* Two faults: the loop stops early, and a miss is reported as index 0. */
int find(const int *values, int count, int wanted) {
  int low = 0;
  int high = count - 1;
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (values[middle] == wanted)
      return middle;
    if (values[middle] < wanted)
      low = middle + 1;
    else
      high = middle - 1;
  }
  return 0;
}
