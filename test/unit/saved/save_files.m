% Writes this folder's files from Octave.
save_header_format_string("# Created by Octave");

A = sparse([-2 1 0 0; 0.5 -3 1 0; 0 0 -1.5 2; 0.25 0 0 -4]);
B = [1 0; 0 0; 0 1.5; 1 0];
C = [1 0 0.5 2];
D = [0.5 -1];
E = diag([1 2 1 0.5]);
sys = struct("A", A, "B", B, "C", C, "E", E);
save octave.txt A B C E
save octave-struct.txt sys
save -v7 octave-struct.mat sys
save octave-with-d.txt A B C D E

clear
dense = [1.5 0 -3; 0 4 5];
narrow = single(dense);
whole = int8([1 0 -3; 0 4 5]);
flags = dense > 1;
sparseFlags = sparse(flags);
zero = sparse(2, 3);
diagonal = 2 * eye(2, 3);
[~, ~, permutation] = lu([1 2 3; 7 1 1; 2 9 1]);
range = 0:0.1:0.3;
constant = ones(1, 3);
number = 2.5;
truth = true;
nothing = [];
imaginary = 2i;
decoy = "text\n# name: number\n# type: scalar\n7";
cells = {1, {2, "a"}};
outer = struct("cells", {cells}, "inner", struct("flags", sparseFlags), "last", 8);
several = struct("A", {1, 2});
save octave-types.txt
save -v7 octave-types.mat
save -v4 octave-v4.mat zero dense

clear
A = 1;
E = 2;
save -v7 octave-appended.mat A E
save -v4 octave-appended-v4.mat A E
save octave-appended.txt A E
A = 3;
save -append -v7 octave-appended.mat A
save -append -v4 octave-appended-v4.mat A
save -append octave-appended.txt A

[~, order] = sort([3 1 2]);
note = "one\r\ntwo\r\nthree\r\nfour\r\nfive\r\n";
sys = struct("order", order, "handle", @(x) x(order), "note", note, "E", 2);
save octave-odd-fields.txt note sys
