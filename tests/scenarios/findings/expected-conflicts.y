%expect 1
%%
s : 'i' s | 'i' s 'e' s | 'x' ;
