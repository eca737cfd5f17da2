grammar Steps;
plan : step EOF ;
step : looped | 'go' NAME ;
looped : step 'again' | step 'until' NAME ;
sum : sum '+' sum | NAME EOF ;
NAME : [a-z]+ ;
==== after fix
grammar Steps;
plan : step EOF ;
step : 'go' NAME looped_rest* ;
looped_rest : 'again' | 'until' NAME ;
sum : sum '+' sum | NAME EOF ;
NAME : [a-z]+ ;
