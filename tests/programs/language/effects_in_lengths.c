// expect: TRUE -DLENGTH=n -DROW=i
// expect: FALSE -DLENGTH=n++ -DROW=i
// expect: NOT-TRUE -DLENGTH=n -DROW=i++
void wait(int n, int a[LENGTH]) { while (n == 2) ; }
int main() {
    int n = 2, i = 0, rows[n][n];
    wait(1, rows[0]);
    (void)sizeof rows[ROW];
    while (i) ;
}
