grammar Lists;
options { caseInsensitive = true; }
file : item (',' item)* EOF ;
item : <assoc=right> item '^' item # power
     | left=item ('+' | '-') item  # sum
     | '[' items+=item*? ']'       # list
     | (WORD | STRING | 'nil')     # atom
     ;
WORD : LETTER (LETTER | '0'..'9')* ;
STRING : '"' (~["\\] | '\\' .)* '"' ;
fragment LETTER : [a-z\u00E0-\u00FF] ;
COMMENT : '/*' (COMMENT | .)*? '*/' -> channel(HIDDEN) ;
SPACE : [ \t\r\n]+ -> skip ;
