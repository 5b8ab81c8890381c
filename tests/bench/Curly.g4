// A whole language with classes, generics, lambdas and fourteen levels of operators. As is usual in
// ANTLR, its alternatives often start alike, and a dangling `else` is left to the greedy option.
grammar Curly;

unit : packageDeclaration? importDeclaration* typeDeclaration* EOF ;
packageDeclaration : 'package' qualifiedName ';' ;
importDeclaration : 'import' 'static'? qualifiedName ('.' '*')? ';' ;
qualifiedName : identifier ('.' identifier)* ;
identifier : NAME | 'record' | 'yield' | 'var' ;

typeDeclaration : modifier* (classDeclaration | interfaceDeclaration | enumDeclaration | recordDeclaration) | ';' ;
modifier : annotation | 'public' | 'protected' | 'private' | 'static' | 'abstract' | 'final' ;
annotation : '@' qualifiedName ('(' (namedValues | expression)? ')')? ;
namedValues : identifier '=' expression (',' identifier '=' expression)* ;
classDeclaration : 'class' identifier typeParameters? ('extends' type)? ('implements' typeList)? classBody ;
interfaceDeclaration : 'interface' identifier typeParameters? ('extends' typeList)? classBody ;
enumDeclaration : 'enum' identifier '{' (enumConstant (',' enumConstant)*)? ','? (';' member*)? '}' ;
enumConstant : annotation* identifier arguments? classBody? ;
recordDeclaration : 'record' identifier typeParameters? parameters classBody ;
typeParameters : '<' typeParameter (',' typeParameter)* '>' ;
typeParameter : identifier ('extends' type ('&' type)*)? ;
classBody : '{' member* '}' ;
member : ';' | 'static'? block | modifier* memberDeclaration ;
memberDeclaration : method | field | constructor | classDeclaration | interfaceDeclaration | enumDeclaration ;
method : typeParameters? (type | 'void') identifier parameters ('throws' typeList)? (block | ';') ;
constructor : typeParameters? identifier parameters ('throws' typeList)? block ;
field : type declarators ';' ;
declarators : declarator (',' declarator)* ;
declarator : identifier ('[' ']')* ('=' initializer)? ;
initializer : arrayInitializer | expression ;
arrayInitializer : '{' (initializer (',' initializer)* ','?)? '}' ;
parameters : '(' (parameter (',' parameter)*)? ')' ;
parameter : 'final'? type '...'? identifier ;

typeList : type (',' type)* ;
type : (classType | primitiveType) ('[' ']')* ;
classType : identifier typeArguments? ('.' identifier typeArguments?)* ;
primitiveType : 'boolean' | 'char' | 'byte' | 'short' | 'int' | 'long' | 'float' | 'double' ;
typeArguments : '<' (typeArgument (',' typeArgument)*)? '>' ;
typeArgument : type | '?' (('extends' | 'super') type)? ;

block : '{' blockStatement* '}' ;
blockStatement : localDeclaration ';' | modifier* classDeclaration | statement ;
localDeclaration : 'final'? type declarators ;
statement
    : block
    | 'assert' expression (':' expression)? ';'
    | 'if' condition statement ('else' statement)?
    | 'for' '(' forControl ')' statement
    | 'while' condition statement
    | 'do' statement 'while' condition ';'
    | 'try' block (catchClause+ finallyClause? | finallyClause)
    | 'switch' condition '{' switchGroup* switchLabel* '}'
    | 'return' expression? ';'
    | 'throw' expression ';'
    | 'break' identifier? ';'
    | 'continue' identifier? ';'
    | 'yield' expression ';'
    | ';'
    | expression ';'
    | identifier ':' statement
    ;
condition : '(' expression ')' ;
forControl : type identifier ':' expression | (localDeclaration | expressions)? ';' expression? ';' expressions? ;
catchClause : 'catch' '(' qualifiedName ('|' qualifiedName)* identifier ')' block ;
finallyClause : 'finally' block ;
switchGroup : switchLabel+ blockStatement+ ;
switchLabel : 'case' expression ':' | 'default' ':' ;

expressions : expression (',' expression)* ;
expression
    : primary
    | expression '[' expression ']'
    | expression '.' (identifier | call | 'this')
    | call
    | expression '::' identifier
    | expression ('++' | '--')
    | ('+' | '-' | '++' | '--' | '~' | '!') expression
    | '(' type ')' expression
    | 'new' creator
    | expression ('*' | '/' | '%') expression
    | expression ('+' | '-') expression
    | expression ('<' '<' | '>' '>' '>' | '>' '>') expression
    | expression ('<=' | '>=' | '>' | '<') expression
    | expression 'instanceof' type
    | expression ('==' | '!=') expression
    | expression '&' expression
    | expression '^' expression
    | expression '|' expression
    | expression '&&' expression
    | expression '||' expression
    | <assoc=right> expression '?' expression ':' expression
    | <assoc=right> expression ('=' | '+=' | '-=' | '*=' | '/=' | '&=' | '|=') expression
    | lambda
    ;
call : (identifier | 'this' | 'super') arguments ;
arguments : '(' expressions? ')' ;
lambda : (identifier | parameters | '(' identifier (',' identifier)* ')') '->' (expression | block) ;
creator : (classType | primitiveType) (arguments classBody? | ('[' expression? ']')+ arrayInitializer?) ;
primary : '(' expression ')' | 'this' | 'super' | literal | identifier | type '.' 'class' ;
literal : INTEGER | FLOAT | CHARACTER | STRING | 'true' | 'false' | 'null' ;

INTEGER : ('0' | [1-9] [0-9_]* | '0' [xX] [0-9a-fA-F]+) [lL]? ;
FLOAT : [0-9]+ '.' [0-9]* EXPONENT? [fFdD]? | [0-9]+ EXPONENT ;
CHARACTER : '\'' (~['\\\r\n] | ESCAPE) '\'' ;
STRING : '"' (~["\\\r\n] | ESCAPE)* '"' ;
NAME : [\p{L}_$] [\p{L}\p{N}_$]* ;
SPACE : [ \t\r\n]+ -> skip ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
LINE_COMMENT : '//' ~[\r\n]* -> channel(HIDDEN) ;
fragment EXPONENT : [eE] [+-]? [0-9]+ ;
fragment ESCAPE : '\\' [btnfr"'\\] ;
