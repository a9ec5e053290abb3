/* Urban 2015, Example 9.4.4: Peterson's mutual exclusion, as a sequential program.
   The scheduler is free, but no process moves more than twice in a row.
   Both labels, first_inside and second_inside, recur. */
void run(void) {
    int flag1 = 0, flag2 = 0, turn = 1;
    int at1 = 0, at2 = 0; /* where each process stands */
    int lead = 0;         /* moves in a row: positive for the first process */
    while (1) {
        if (lead <= -2 || (lead < 2 && __VERIFIER_nondet_int())) {
            lead = lead > 0 ? 2 : 1;
            if (at1 == 0) {
                flag1 = 1;
                at1 = 1;
            } else if (at1 == 1) {
                turn = 2;
                at1 = 2;
            } else if (flag2 == 0 || turn == 1) {
            first_inside:
                flag1 = 0;
                at1 = 0;
            }
        } else {
            lead = lead < 0 ? -2 : -1;
            if (at2 == 0) {
                flag2 = 1;
                at2 = 1;
            } else if (at2 == 1) {
                turn = 1;
                at2 = 2;
            } else if (flag1 == 0 || turn == 2) {
            second_inside:
                flag2 = 0;
                at2 = 0;
            }
        }
    }
}
